/* The manual's code for shift registers, Gabidulin codes and Guruswami-Xing codes finds what was planted. */
#include "algebra.1.c"
#include "gabidulin.1.c"
#include "guruswami-xing.1.c"
#include "handles.h"

KEEPS(gabidulin)
KEEPS(gabidulin_decoder)
KEEPS(gx)

static bytes with_error(bytes word, size_t length, size_t rank) {
    bytes error = elements(length);
    OK(skr_channel_rank_error(field, 1, SKR_ERRORS_SHARED_LOCATIONS, 1, length, rank, BUFFER(error)));
    return elementwise(skr_field_add, word, error);
}

/* Twelve random terms need a register of length 6. */
static void shift_register(void) {
    skr_matrix *solutions;
    use_ring(2, 64);
    const skr_poly *s = poly_from(random_elements(12)), *g = poly_from(joined(elements(12), one()));
    OK(small_solutions(s, g, &solutions));
    size_t rows = skr_matrix_rows(keep_matrix(solutions));
    for (size_t row = 0; row < rows; row++) {
        skr_poly *product = result_of(skr_poly_mul, entry_of(solutions, row, 0), s);
        bytes difference = coefficients_of(result_of(skr_poly_sub, product, entry_of(solutions, row, 1)));
        CHECK(same(piece(difference, 0, elements(12).len), elements(12)));
    }
    CHECK(rows == 9 && skr_poly_degree(entry_of(solutions, 0, 0)) == 6);
    CHECK(skr_poly_degree(entry_of(solutions, rows - 1, 0)) == 10);
}

/* The distance is 6, so rank 2 is the most that is corrected, with or without one erasure. */
static void gabidulin(void) {
    skr_gabidulin *code;
    skr_gabidulin_decoder *decoder;
    use_ring(2, 8);
    OK(skr_gabidulin_new(ring, 8, (const size_t[]){3}, 1, NULL, 0, &code));
    OK(skr_gabidulin_decoder_new(keep_gabidulin(code), SKR_ERRORS_SHARED_LOCATIONS, &decoder));
    keep_gabidulin_decoder(decoder);
    bytes message = random_elements(3), codeword = elements(8), decoded = elements(3);
    OK(skr_gabidulin_encode(code, BUFFER(message), BUFFER(codeword)));

    bytes received = with_error(codeword, 8, 2);
    received.data[5] ^= 0x5A;
    CHECK(rank_of(elementwise(skr_field_sub, received, codeword)) == 3);
    OK(decode_without_5(code, decoder, received.data, decoded.data));
    CHECK(same(decoded, message));
}

static void guruswami_xing(void) {
    skr_gx *code;
    use_ring(2, 64);
    bytes message = random_elements(4), codeword = elements(16), decoded = elements(4);
    OK(skr_gx_new(field, 16, 4, 4, &code));
    OK(skr_gx_encode(keep_gx(code), BUFFER(message), BUFFER(codeword)));
    OK(decode_one(field, with_error(codeword, 16, 9).data, decoded.data));
    CHECK(same(decoded, message));
}

int main(void) {
    shift_register();
    gabidulin();
    guruswami_xing();
    free_kept();
    return 0;
}
