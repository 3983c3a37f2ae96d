/* Guruswami-Xing codes: a codeword is the message's polynomial at the points, and errors past half the distance are removed. */
#include "handles.h"

KEEPS(gx)
KEEPS(gx_decoder)

/* Half the distance is 3. */
enum { N = 8, K = 2, DEPTH = 4, RADIUS = 4, SUBSPACE = 3 };
static skr_gx *code;

static bytes codeword_of(bytes message) {
    bytes points = elements(N), codeword = room(skr_gx_word_size(code));
    OK(skr_gx_points(code, BUFFER(points)));
    CHECK(rank_of(points) == N && same(conjugates(points, N), points));
    OK(skr_gx_encode(code, BUFFER(message), BUFFER(codeword)));
    CHECK(same(codeword, values_of(poly_from(message), points)));
    return codeword;
}

static void every_decoder_finds(bytes message) {
    skr_gx_decoder *decoder;
    size_t rank, dimension, count;
    bytes error = elements(N), decoded = room(skr_gx_message_size(code)), space = room(message.len), list = room(message.len);
    OK(skr_channel_rank_error(field, 1, SKR_ERRORS_SHARED_LOCATIONS, 1, N, RADIUS, BUFFER(error)));
    bytes received = elementwise(skr_field_add, codeword_of(message), error);
    OK(skr_gx_decoder_new(code, &decoder));
    OK(skr_gx_decode(keep_gx_decoder(decoder), BUFFER(received), BUFFER(decoded), &rank));
    CHECK(same(decoded, message) && rank == RADIUS && skr_gx_max_radius(code) == RADIUS);
    OK(skr_gx_candidates(decoder, BUFFER(received), RADIUS, BUFFER(space), &dimension));
    CHECK(same(space, message) && dimension == 0);
    OK(skr_gx_list_decode(decoder, BUFFER(received), RADIUS, 1, BUFFER(list), &count));
    CHECK(same(list, message) && count == 1);
    CHECK(skr_gx_list_decode(decoder, BUFFER(received), RADIUS - 1, 1, BUFFER(list), &count) == SKR_UNDECODABLE);
}

static void with_subspaces(void) {
    const uint8_t scalars[K * SUBSPACE] = {1, 0, 1, 0, 1, 0};
    uint8_t back[K * SUBSPACE];
    bytes bases = elements(K * SUBSPACE), message = elements(K);
    OK(skr_gx_new_with_subspaces(field, N, K, DEPTH, SUBSPACE, 7, NULL, 0, &code));
    OK(skr_gx_subspaces(keep_gx(code), BUFFER(bases)));
    OK(skr_gx_message_from_scalars(code, scalars, sizeof scalars, BUFFER(message)));
    CHECK(same(message, joined(elementwise(skr_field_add, element(bases, 0), element(bases, 2)), element(bases, 4))));
    OK(skr_gx_message_to_scalars(code, BUFFER(message), back, sizeof back));
    CHECK(memcmp(back, scalars, sizeof back) == 0);
    every_decoder_finds(message);
}

int main(void) {
    static const uint32_t orders[] = {2, 3, 16};
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
        use_ring(orders[i], N * DEPTH);
        OK(skr_gx_new(field, N, K, DEPTH, &code));
        keep_gx(code);
        every_decoder_finds(random_elements(K));
        with_subspaces();
    }
    free_kept();
    return 0;
}
