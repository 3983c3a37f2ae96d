/* With 1 GiB of address space: one past each limit is refused, the limit itself is not, and a call
 * that needs more memory than there is says so. */
#define _POSIX_C_SOURCE 200809L
#include <sys/resource.h>

#include "../check.h"

#define PAST_LIMIT(call) CHECK((call) == SKR_ERR_LIMIT)

enum { MILLION = 1 << 20, DEPTH = 1 << 16 };

static void sizes_of_codecs_and_fields(void) {
    skr_codec *codec;
    skr_receiver *receiver;
    skr_field *field;
    PAST_LIMIT(skr_codec_new(SKR_NETWORK_GF2, 513, 512, 65536, &codec));
    PAST_LIMIT(skr_codec_new(SKR_NETWORK_GF2, 128, 127, 65537, &codec));
    OK(skr_codec_new(SKR_NETWORK_GF2, 128, 127, 65536, &codec));
    OK(skr_receiver_new(codec, &receiver));
    skr_receiver_free(receiver);
    skr_codec_free(codec);
    PAST_LIMIT(skr_field_new(2, 2049, &field));
    PAST_LIMIT(skr_field_new(3, 257, &field));
    PAST_LIMIT(skr_field_new(65537, 1, &field));
}

/* One byte an element. */
static void sizes_of_problems(const skr_field *field, const skr_ring *ring) {
    static size_t dimensions[DEPTH + 1];
    static skr_poly *solution[256];
    uint8_t *ones = filled_buffer(4 * MILLION + 1, 1);
    skr_poly *poly, *product;
    skr_matrix *matrix, *square;
    skr_gabidulin *code;
    skr_mv *mv;
    size_t rank;
    for (size_t i = 0; i <= DEPTH; i++) dimensions[i] = 1;

    PAST_LIMIT(skr_field_rank(field, ones, 4 * MILLION + 1, 1, &rank));
    OK(skr_field_rank(field, ones, 4 * MILLION, 1, &rank));
    PAST_LIMIT(skr_poly_new(ring, ones, MILLION + 1, &poly));
    OK(skr_poly_new(ring, ones, MILLION, &poly));
    PAST_LIMIT(skr_poly_mul(poly, poly, &product));
    OK(skr_matrix_new(ring, 1, 1, &matrix));
    OK(skr_matrix_set(matrix, 0, 0, poly));
    PAST_LIMIT(skr_matrix_mul(matrix, matrix, &square));
    skr_matrix_free(matrix);
    skr_poly_free(poly);
    PAST_LIMIT(skr_matrix_new(ring, 4097, 1, &matrix));
    PAST_LIMIT(skr_matrix_new(ring, 4096, 1025, &matrix));
    OK(skr_matrix_new(ring, 4096, 1024, &matrix));
    skr_matrix_free(matrix);
    PAST_LIMIT(skr_gabidulin_new(ring, 8, dimensions, DEPTH + 1, NULL, 0, &code));
    OK(skr_gabidulin_new(ring, 8, dimensions, DEPTH, NULL, 0, &code));
    skr_gabidulin_free(code);
    PAST_LIMIT(skr_channel_rank_error(field, 1, 1, DEPTH, 65, 1, ones, 65 * DEPTH));
    PAST_LIMIT(skr_mv_new(field, 1, 1, 256, NULL, 0, &mv));
    OK(skr_mv_new(field, 1, 1, 255, NULL, 0, &mv));
    skr_mv_free(mv);
    PAST_LIMIT(skr_mv_interpolate(ring, NULL, 0, 1, 4097, SKR_ALGORITHM_AUTO, solution));
    free(ones);
}

/* With s = 1 and g = x in every sequence, lambda is x. */
static void sequences_of_shift_registers(const skr_ring *ring) {
    enum { MOST = 4096 };
    static const skr_poly *s[MOST + 1], *g[MOST + 1];
    static skr_poly *solution[MOST + 2];
    static int32_t gamma[MOST + 2];
    const uint8_t coefficients[2] = {0, 1};
    skr_poly *one, *x;
    OK(skr_poly_new(ring, coefficients + 1, 1, &one));
    OK(skr_poly_new(ring, coefficients, 2, &x));
    for (size_t i = 0; i <= MOST; i++) s[i] = one, g[i] = x;
    for (uint32_t algorithm = 1; algorithm <= 2; algorithm++) {
        PAST_LIMIT(skr_shift_register_solve(s, g, MOST + 1, gamma, algorithm, solution));
        OK(skr_shift_register_solve(s, g, MOST, gamma, algorithm, solution));
        CHECK(skr_poly_degree(solution[0]) == 1);
        for (size_t i = 0; i <= MOST; i++) skr_poly_free(solution[i]);
    }
    skr_poly_free(one), skr_poly_free(x);
}

/* These elements take 33 bytes in a buffer and 512 inside the library: 2 GiB in all. */
static void more_memory_than_there_is(void) {
    skr_field *field;
    size_t len = (size_t)33 * 4 * MILLION, rank = 9;
    uint8_t *word = filled_buffer(len, 0);
    OK(skr_field_new(3, 33, &field));
    REFUSED(skr_field_rank(field, word, len, 1, &rank), SKR_ERR_MEMORY, "memory");
    CHECK(rank == 9);
    OK(skr_field_rank(field, word, 33, 1, &rank));
    skr_field_free(field);
    free(word);
}

int main(void) {
    const struct rlimit cap = {1 << 30, 1 << 30};
    skr_field *field;
    skr_ring *ring;
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0);
    OK(skr_field_new(2, 8, &field));
    OK(skr_ring_new(field, 1, &ring));
    sizes_of_codecs_and_fields();
    sizes_of_problems(field, ring);
    sequences_of_shift_registers(ring);
    more_memory_than_there_is();
    skr_ring_free(ring);
    skr_field_free(field);
    return 0;
}
