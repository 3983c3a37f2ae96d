/* Mahdavifar-Vardy codes: lists that came from trying every message, the channel, and the decoder's two steps. */
#include "known_answers.h"

KEEPS(mv)
KEEPS(mv_decoder)

static skr_mv *code;
static size_t list_size, message_size;

static bytes list_for(bytes packets) {
    skr_mv_decoder *decoder;
    size_t count;
    bytes list = room(list_size * message_size);
    OK(skr_mv_decoder_new(code, &decoder));
    CHECK(skr_mv_decode(keep_mv_decoder(decoder), BUFFER(packets), BUFFER(list), &count) >= SKR_OK);
    return piece(list, 0, count * message_size);
}

static int is_listed(bytes list, bytes message) {
    for (size_t i = 0; i < list.len / message.len; i++)
        if (same(piece(list, i, message.len), message)) return 1;
    return 0;
}

static void as_much_injected_as_it_survives(bytes sent) {
    size_t injected, distance;
    OK(skr_mv_max_injected(code, 0, &injected));
    bytes received = room(sent.len + injected * skr_mv_packet_size(code));
    OK(skr_channel_operator(code, 1, BUFFER(sent), 0, injected, BUFFER(received), &received.len));
    OK(skr_mv_subspace_distance(code, BUFFER(sent), BUFFER(received), &distance));
    CHECK(distance == injected && is_listed(list_for(received), known_bytes("message")));
}

static void known_list(void) {
    list_size = known_size("list_size"), message_size = known_bytes("message").len;
    OK(skr_mv_new(field, known_size("n"), known_size("k"), list_size, BUFFER(known_bytes("normal_element")), &code));
    bytes normal = elements(1), sent = room(known_size("n") * skr_mv_packet_size(keep_mv(code)));
    OK(skr_mv_normal_element(code, BUFFER(normal)));
    OK(skr_mv_encode(code, BUFFER(known_bytes("message")), BUFFER(sent)));
    CHECK(same(normal, known_bytes("normal_element")) && same(sent, known_bytes("packets")));
    CHECK(same(list_for(known_bytes("received")), known_bytes("list")));
    as_much_injected_as_it_survives(sent);
}

/* Twelve points (a, f(a), f(f(a))) for f = 1 + x^2, and two others. The interpolation vanishes on all, and has f as a root. */
static void interpolation_and_roots(uint32_t algorithm) {
    bytes message = {(uint8_t[]){1, 0, 1}, 3}, points = random_elements(2 * 3), list = room(2 * message.len);
    skr_poly *f = poly_from(joined(joined(one(), elements(1)), one())), *q[3];
    size_t count;
    for (int i = 0; i < 12; i++) {
        bytes a = random_elements(1);
        points = joined(joined(points, a), joined(values_of(f, a), values_of(f, values_of(f, a))));
    }
    OK(skr_mv_interpolate(ring, BUFFER(points), 2, message.len, algorithm, q));
    for (size_t t = 0; t < 3; t++) keep_poly(q[t]);
    for (size_t point = 0; point < 14; point++) {
        bytes sum = elements(1);
        for (size_t t = 0; t < 3; t++) sum = elementwise(skr_field_add, sum, values_of(q[t], element(points, 3 * point + t)));
        CHECK(same(sum, elements(1)));
    }
    OK(skr_mv_find_roots((const skr_poly *const *)q, 2, message.len, BUFFER(list), &count));
    CHECK(is_listed(piece(list, 0, count * message.len), message));
}

static void interpolation_past_its_limits(void) {
    skr_poly *solution[2];
    memset(solution, 0xEE, sizeof solution);
    REFUSED(skr_mv_interpolate(ring, NULL, 0, 1, 4097, 0, solution), SKR_ERR_LIMIT, "k is 4097");
    REFUSED(skr_mv_interpolate(ring, NULL, 0, 256, 1, 0, solution), SKR_ERR_LIMIT, "list_size");
    CHECK(is_all((const uint8_t *)solution, sizeof solution, 0xEE));
    REFUSED(skr_mv_interpolate(ring, NULL, 0, 1, 0, 0, solution), SKR_ERR_ARGUMENT, "k is 0");
    CHECK(!solution[0] && !solution[1]);
}

int main(void) {
    for_each_case("mv", 12, known_list);
    use_ring(2, 32);
    interpolation_and_roots(SKR_ALGORITHM_WEAK_POPOV_WALK);
    interpolation_and_roots(SKR_ALGORITHM_MULDERS_STORJOHANN);
    interpolation_past_its_limits();
    free_kept();
    return 0;
}
