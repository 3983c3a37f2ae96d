/* Interleaved Gabidulin codes: SageMath's codewords with planted errors, the two matrices, erasures and lists. */
#include "known_answers.h"

KEEPS(gabidulin)
KEEPS(gabidulin_decoder)

static skr_gabidulin *code;
static skr_gabidulin_decoder *decoder;

static void use_code(size_t length, const size_t *dimensions, size_t depth, bytes points, uint32_t model) {
    OK(skr_gabidulin_new(ring, length, dimensions, depth, BUFFER(points), &code));
    OK(skr_gabidulin_decoder_new(keep_gabidulin(code), model, &decoder));
    keep_gabidulin_decoder(decoder);
}

static bytes codeword_of(bytes message) {
    bytes codeword = room(skr_gabidulin_word_size(code));
    OK(skr_gabidulin_encode(code, BUFFER(message), BUFFER(codeword)));
    return codeword;
}

static bytes with_error(bytes word, size_t length, size_t rank) {
    bytes error = room(word.len);
    OK(skr_channel_rank_error(field, 1, SKR_ERRORS_SHARED_LOCATIONS, 1, length, rank, BUFFER(error)));
    CHECK(rank_of(error) == rank);
    return elementwise(skr_field_add, word, error);
}

static void known_word(void) {
    size_t length = known_size("length"), rank;
    json dimensions = member(known, "dimensions");
    use_code(length, sizes_in(dimensions), count_of(dimensions), known_bytes("points"), known_model());
    bytes points = elements(length), message = room(skr_gabidulin_message_size(code));
    OK(skr_gabidulin_points(code, BUFFER(points)));
    CHECK(same(points, known_bytes("points")) && same(codeword_of(known_bytes("message")), known_bytes("codeword")));
    OK(skr_gabidulin_decode(decoder, BUFFER(known_bytes("received")), BUFFER(message), &rank));
    CHECK(same(message, known_bytes("message")) && rank == known_size("error_rank"));
}

static void the_radii_of_the_papers_example(void) {
    use_ring(2, 100);
    use_code(100, (const size_t[]){58, 31}, 2, room(0), SKR_ERRORS_SHARED_LOCATIONS);
    CHECK(skr_gabidulin_distance(code) == 43 && skr_gabidulin_sure_radius(code) == 21 && skr_gabidulin_max_radius(code) == 37);
}

/* The rest is for one row of this length and dimension, whose distance is 5. */
enum { N = 6, K = 2 };

static bytes dot_product(bytes a, bytes b) {
    bytes sum = elements(1), terms = elementwise(skr_field_mul, a, b);
    for (size_t i = 0; i < N; i++) sum = elementwise(skr_field_add, sum, element(terms, i));
    return sum;
}

static void matrices(bytes codeword) {
    bytes generator = elements(K * N), checks = elements((N - K) * N);
    OK(skr_gabidulin_generator_matrix(code, 0, BUFFER(generator)));
    CHECK(same(piece(generator, 0, codeword.len), codeword_of(joined(one(), elements(1)))));
    CHECK(same(piece(generator, 1, codeword.len), codeword_of(joined(elements(1), one()))));
    OK(skr_gabidulin_parity_check_matrix(code, 0, BUFFER(checks)));
    CHECK(rank_of(piece(checks, 0, codeword.len)) == N);
    for (size_t row = 0; row < N - K; row++) CHECK(same(dot_product(piece(checks, row, codeword.len), codeword), elements(1)));
}

/* An error of rank 1, an unreadable position and a known value: 2 + 1 + 1 is below the distance. */
static void erasures(bytes message) {
    const uint8_t last_position[N] = {0, 0, 0, 0, 0, 1};
    size_t rank;
    bytes value = random_elements(1), decoded = room(message.len);
    bytes half_known = joined(joined(joined(value, value), elements(3)), random_elements(1));
    bytes received = elementwise(skr_field_add, with_error(codeword_of(message), N, 1), half_known);
    OK(skr_gabidulin_decode_erasures(decoder, BUFFER(received), BUFFER(value), last_position, N, BUFFER(decoded), &rank));
    CHECK(same(decoded, message) && rank == 1);
}

/* One rank past the radius, the list is what trying all 2^12 messages gives. */
static void list(bytes message) {
    uint64_t candidates;
    size_t count, near = 0;
    bytes received = with_error(codeword_of(message), N, 3);
    OK(skr_gabidulin_list_cost(decoder, BUFFER(received), 3, &candidates));
    bytes found = room((size_t)candidates * K);
    REFUSED(skr_gabidulin_list_decode(decoder, BUFFER(received), 3, candidates - 1, BUFFER(found), &count), SKR_ERR_LIMIT,
            "max_candidates");
    OK(skr_gabidulin_list_decode(decoder, BUFFER(received), 3, candidates, BUFFER(found), &count));
    for (unsigned number = 0; number < 1 << 12; number++) {
        bytes tried = {(uint8_t[]){number & 63, (uint8_t)(number >> 6)}, K};
        size_t listed = 0, is_near = rank_of(elementwise(skr_field_sub, received, codeword_of(tried))) <= 3;
        for (size_t i = 0; i < count; i++) listed += same(piece(found, i, K), tried);
        CHECK(listed == is_near);
        near += is_near;
    }
    CHECK(near == count && count > 1);
}

int main(void) {
    for_each_case("gabidulin", 31, known_word);
    the_radii_of_the_papers_example();
    use_ring(3, 20);
    use_code(N, (const size_t[]){K}, 1, room(0), SKR_ERRORS_SHARED_LOCATIONS);
    matrices(codeword_of(random_elements(K)));
    erasures(random_elements(K));
    use_ring(2, 6);
    use_code(N, (const size_t[]){K}, 1, room(0), SKR_ERRORS_SHARED_LOCATIONS);
    list(random_elements(K));
    free_kept();
    return 0;
}
