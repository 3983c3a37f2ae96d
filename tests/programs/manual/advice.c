/* The manual's code for choosing the parity gives the amount that it names, and enough for the path that it describes. */
#include "check.h"
#include "noisy-links.1.c"
#include "parity.1.c"

enum { DATA = 24, SIZE = 1020, MOST = 64, SURPLUS = 16, STACK_N = MOST, STACK_PAYLOAD = SIZE };
#include "toy_stack.h"

/* A relay mixes source packets that crossed two links, and sends over a third until the receiver has decoded. */
static int crosses_three_links(const skr_codec *codec, skr_receiver *receiver, uint64_t number) {
    static uint8_t data[DATA * SIZE], got[sizeof data], payloads[MOST * SIZE], payload[SIZE], coefficients[MOST];
    size_t n = skr_codec_coefficients_size(codec), length;
    uint64_t random = number;
    for (size_t i = 0; i < sizeof data; i++) data[i] = (uint8_t)stack_random(&random);
    OK(skr_codec_encode_numbered(codec, number, data, skr_codec_capacity(codec), payloads, n * SIZE));
    stack_add_noise(&random, payloads, n * SIZE, 2e-4);
    OK(skr_receiver_start(receiver, number));
    for (size_t i = 0; i < n + SURPLUS; i++) {
        OK(skr_codec_draw_coefficients(codec, stack_random(&random), n, coefficients, n));
        OK(skr_codec_combine(codec, payloads, n * SIZE, coefficients, n, payload, SIZE));
        stack_add_noise(&random, payload, SIZE, 1e-4);
        OK(skr_receiver_add(receiver, coefficients, n, payload, SIZE));
        if (skr_receiver_decode(receiver, got, sizeof got, &length) != SKR_OK) continue;
        CHECK(length == skr_codec_capacity(codec) && memcmp(got, data, length) == 0);
        return 1;
    }
    return 0;
}

int main(void) {
    skr_codec *codec;
    skr_receiver *receiver;
    size_t parity, decoded = 0;
    OK(make_codec(&codec));
    CHECK(skr_codec_parity_packets(codec) == 4);
    skr_codec_free(codec);

    OK(parity_for_three_links(SKR_NETWORK_GF256_11D, &parity));
    CHECK(DATA + parity <= MOST);
    OK(skr_codec_new(SKR_NETWORK_GF256_11D, DATA, parity, SIZE, &codec));
    OK(skr_receiver_new(codec, &receiver));
    for (uint64_t number = 1; number <= 50; number++) decoded += crosses_three_links(codec, receiver, number);
    CHECK(decoded >= 48);
    skr_receiver_free(receiver), skr_codec_free(codec);
    return 0;
}
