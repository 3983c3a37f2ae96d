/* The manual's code for a first hop with seeds, a relay that mends, and a relay that is a receiver, on noisy links. */
#include "check.h"
#include "guards.1.c"
#include "relays.1.c"
#include "relays.2.c"

enum { STACK_N = N, STACK_PAYLOAD = 1020, MOST_PACKETS = N + 8 };
#include "toy_stack.h"

static uint8_t data[N * SIZE], payloads[N * SIZE];
static uint64_t noise = 1;
static skr_codec *codec;

static void encode(size_t payload_size) {
    OK(skr_codec_new_guarded(SKR_NETWORK_GF256_11D, N, 0, payload_size, 60, &codec));
    for (size_t i = 0; i < sizeof data; i++) data[i] = (uint8_t)stack_random(&noise);
    OK(skr_codec_encode_numbered(codec, 0, data, skr_codec_capacity(codec), payloads, N * payload_size));
}

static int decodes_with(skr_receiver *receiver, const uint8_t *coefficients, const uint8_t *payload) {
    static uint8_t got[sizeof data];
    size_t length;
    OK(skr_receiver_add(receiver, coefficients, N, payload, skr_codec_payload_size(codec)));
    if (skr_receiver_decode(receiver, got, sizeof got, &length) != SKR_OK) return 0;
    CHECK(length == skr_codec_capacity(codec) && memcmp(got, data, length) == 0);
    return 1;
}

static void a_first_hop_with_seeds(void) {
    uint8_t frame[PART + SIZE + PART], sent[HEADER] = {0}, header[HEADER], coefficients[N];
    skr_receiver *receiver;
    encode(SIZE);
    OK(skr_receiver_new(codec, &receiver));
    do {
        CHECK(sent[7]++ < MOST_PACKETS);
        OK(write_frame(codec, payloads, sent, frame));
        stack_add_noise(&noise, frame, sizeof frame, 1e-3);
        OK(read_frame(codec, frame, header, coefficients));
        CHECK(memcmp(header, sent, HEADER) == 0);
    } while (!decodes_with(receiver, coefficients, frame + PART));
    skr_receiver_free(receiver), skr_codec_free(codec);
}

static void relays(void) {
    static stack_packet sources[N];
    skr_receiver *relay, *receiver;
    size_t sent = 0, sent_before_decoding = 0;
    encode(STACK_PAYLOAD);
    stack_wrap(sources, payloads);

    stack_packet clean = stack_recode(&noise, sources, N), packet = clean;
    CHECK(stack_add_noise(&noise, packet.bytes, STACK_PACKET, 5e-4) > 0 && is_fit_to_recode(codec, packet.bytes));
    CHECK(memcmp(&packet, &clean, sizeof packet) == 0);
    stack_add_noise(&noise, packet.bytes, STACK_PACKET, 0.1);
    CHECK(!is_fit_to_recode(codec, packet.bytes));

    OK(skr_receiver_new(codec, &relay));
    OK(skr_receiver_new(codec, &receiver));
    CHECK(next_packet(relay, 0, &sent, packet.bytes) == SKR_NEED_MORE);
    for (int slot = 0, relay_decoded = 0, decoded = 0; !decoded; slot++) {
        CHECK(slot < MOST_PACKETS);
        packet = stack_recode(&noise, sources, N);
        stack_add_noise(&noise, packet.bytes, STACK_PACKET, 1e-3);
        relay_decoded = decodes_with(relay, packet.bytes, packet.bytes + N);
        if (next_packet(relay, relay_decoded, &sent, packet.bytes) != SKR_OK) continue;
        sent_before_decoding += !relay_decoded;
        stack_add_noise(&noise, packet.bytes, STACK_PACKET, 1e-3);
        decoded = decodes_with(receiver, packet.bytes, packet.bytes + N);
    }
    CHECK(sent_before_decoding > N / 2);
    skr_receiver_free(receiver), skr_receiver_free(relay), skr_codec_free(codec);
}

int main(void) {
    a_first_hop_with_seeds();
    relays();
    return 0;
}
