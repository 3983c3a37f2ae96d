/* Guarded packets on a path: advice, a relay that mends, and a relay that recodes. */
#include "check.h"

enum { STACK_N = 8, STACK_PAYLOAD = 200 };
#include "../examples/toy_stack.h"

static uint64_t random_state = 1;
static skr_codec *codec;
static uint8_t data[STACK_N * STACK_PAYLOAD], payloads[STACK_N * STACK_PAYLOAD];
static stack_packet sources[STACK_N];

static void encode_with_the_advised_guard(void) {
    size_t guard;
    OK(skr_guard_for_path(SKR_NETWORK_GF256_11D, STACK_N, 0, STACK_PAYLOAD, 0, 2e-3, 0.01, 0, &guard));
    OK(skr_codec_new_guarded(SKR_NETWORK_GF256_11D, STACK_N, 0, STACK_PAYLOAD, guard, &codec));
    /* That rate flips 3.3 bits of a packet on average, and each takes two check bytes. */
    CHECK(8 <= guard && guard <= 24 && skr_codec_guard_size(codec) == guard && skr_codec_degree(codec) == 1);
    CHECK(skr_codec_capacity(codec) == STACK_N * (STACK_PAYLOAD - guard) - 12);
    for (size_t i = 0; i < sizeof data; i++) data[i] = (uint8_t)stack_random(&random_state);
    OK(skr_codec_encode_numbered(codec, 0, data, skr_codec_capacity(codec), payloads, sizeof payloads));
    stack_wrap(sources, payloads);
}

/* The toy stack is the judge of what a combination is. */
static int is_a_combination(const stack_packet *packet) {
    stack_packet expected = stack_combine(packet->bytes, sources, STACK_N);
    return memcmp(&expected, packet, sizeof expected) == 0;
}

static stack_packet coded_packet(uint64_t seed) {
    stack_packet packet;
    OK(skr_codec_draw_coefficients(codec, seed, STACK_N, packet.bytes, STACK_N));
    OK(skr_codec_combine(codec, payloads, sizeof payloads, packet.bytes, STACK_N, packet.bytes + STACK_N, STACK_PAYLOAD));
    CHECK(is_a_combination(&packet));
    return packet;
}

static skr_status mend(stack_packet *packet, size_t *changed) {
    return skr_codec_mend_packet(codec, packet->bytes, STACK_N, packet->bytes + STACK_N, STACK_PAYLOAD, changed);
}

static void a_relay_mends_or_refuses(void) {
    size_t changed;
    stack_packet sent = coded_packet(1), packet = sent;
    packet.bytes[3] ^= 0x40, packet.bytes[99] ^= 0x01;
    OK(mend(&packet, &changed));
    CHECK(changed == 2 && memcmp(&packet, &sent, sizeof sent) == 0);
    memset(packet.bytes + 50, '#', 100);
    CHECK(mend(&packet, &changed) == SKR_UNDECODABLE && is_all(packet.bytes + 50, 100, '#'));
}

static skr_status receive(skr_receiver *receiver, const stack_packet *packet) {
    uint8_t decoded[sizeof data];
    size_t length;
    OK(skr_receiver_add(receiver, packet->bytes, STACK_N, packet->bytes + STACK_N, STACK_PAYLOAD));
    skr_status status = skr_receiver_decode(receiver, decoded, sizeof decoded, &length);
    CHECK(status != SKR_OK || (length == skr_codec_capacity(codec) && memcmp(decoded, data, length) == 0));
    return status;
}

/* Every second packet reaches the relay with a wrong byte, and none leaves it with one. */
static void a_relay_recodes(void) {
    skr_receiver *relay, *last;
    stack_packet packet, recoded;
    size_t clean, mended, trapped, given_up, bytes_mended, wrong;
    OK(skr_receiver_new(codec, &relay));
    OK(skr_receiver_new(codec, &last));
    for (size_t i = 0; i < STACK_N; i++) {
        skr_status expected = i + 1 < STACK_N ? SKR_NEED_MORE : SKR_OK;
        CHECK(skr_receiver_rank(last) == i && skr_receiver_packets_wanted(last) == STACK_N - i);
        packet = coded_packet(i);
        packet.bytes[20 + i] ^= i % 2;
        CHECK(receive(relay, &packet) == expected && skr_receiver_sure_rank(relay) == i + 1);
        OK(skr_receiver_recode(relay, i, recoded.bytes, STACK_N, recoded.bytes + STACK_N, STACK_PAYLOAD));
        CHECK(is_a_combination(&recoded) && receive(last, &recoded) == expected);
    }
    OK(skr_receiver_guard_counts(relay, &clean, &mended, &trapped, &given_up, &bytes_mended));
    CHECK(clean == 4 && mended == 4 && trapped == 0 && given_up == 0 && bytes_mended == 4);
    OK(skr_receiver_check_packet(last, packet.bytes, STACK_N, packet.bytes + STACK_N, STACK_PAYLOAD, &wrong));
    CHECK(wrong == 1);
    skr_receiver_free(relay), skr_receiver_free(last);
}

static void the_stack_is_identified(void) {
    uint32_t network;
    stack_packet packet = stack_recode(&random_state, sources, STACK_N);
    OK(skr_network_identify(payloads, sizeof payloads, packet.bytes, STACK_N, packet.bytes + STACK_N, STACK_PAYLOAD, &network));
    CHECK(network == SKR_NETWORK_GF256_11D);
}

int main(void) {
    encode_with_the_advised_guard();
    a_relay_mends_or_refuses();
    a_relay_recodes();
    the_stack_is_identified();
    skr_codec_free(codec);
    return 0;
}
