/* The packet codec as a C program uses it. */
#include "check.h"

enum { DATA = 12, PARITY = 4, STACK_N = DATA + PARITY, STACK_PAYLOAD = 137 };
#include "../examples/toy_stack.h"

static uint64_t random_state = 1;

static uint8_t *random_buffer(size_t size) {
    uint8_t *buffer = filled_buffer(size, 0);
    for (size_t i = 0; i < size; i++) buffer[i] = (uint8_t)stack_random(&random_state);
    return buffer;
}

/* Depth 8, so two spare packets pay for 16 random ones and 33 are beyond all four. */
static void recoded_packets(size_t junk, size_t clean, skr_status expected) {
    skr_codec *codec;
    skr_receiver *receiver;
    stack_packet sources[STACK_N];
    OK(skr_codec_new(SKR_NETWORK_GF256_11D, DATA, PARITY, STACK_PAYLOAD, &codec));
    OK(skr_receiver_new(codec, &receiver));
    size_t capacity = skr_codec_capacity(codec), length = 0, lost = 0, corrupt = 0;
    CHECK(skr_codec_depth(codec) == 8 && capacity == DATA * 136 - 12);
    uint8_t *data = random_buffer(capacity), *decoded = filled_buffer(capacity, 0xEE);
    uint8_t *payloads = filled_buffer(STACK_N * STACK_PAYLOAD, 0);
    OK(skr_codec_encode_numbered(codec, 0, data, capacity, payloads, STACK_N * STACK_PAYLOAD));
    skr_codec_free(codec);
    stack_wrap(sources, payloads);

    skr_status status = SKR_NEED_MORE;
    for (size_t i = 0; i < junk + clean; i++) {
        stack_packet packet = stack_recode(&random_state, sources, STACK_N);
        uint8_t *noise = random_buffer(STACK_PAYLOAD);
        CHECK(status != SKR_OK);
        OK(skr_receiver_add(receiver, packet.bytes, STACK_N,
                            i < junk ? noise : packet.bytes + STACK_N, STACK_PAYLOAD));
        status = skr_receiver_decode(receiver, decoded, capacity, &length);
        free(noise);
    }
    CHECK(status == expected);
    if (expected == SKR_OK) {
        CHECK(length == capacity && memcmp(data, decoded, length) == 0);
        OK(skr_receiver_damage(receiver, &lost, &corrupt));
        CHECK(lost == STACK_N - clean && corrupt == junk);
    } else {
        CHECK(length == 0 && is_all(decoded, capacity, 0xEE));
        REFUSED(skr_receiver_damage(receiver, &lost, &corrupt), SKR_NEED_MORE, "not decoded");
    }
    skr_receiver_free(receiver);
    free(data), free(decoded), free(payloads);
}

/* One payload lost and one wrong, encoded in place, at sizes on both sides of each vector width. */
static void source_payloads(uint32_t network, size_t size) {
    skr_codec *codec;
    skr_receiver *receiver;
    OK(skr_codec_new(network, 2, 3, size, &codec));
    OK(skr_receiver_new(codec, &receiver));
    size_t capacity = skr_codec_capacity(codec), length = 0;
    uint8_t *data = random_buffer(capacity), *decoded = filled_buffer(capacity, 0);
    uint8_t *payloads = filled_buffer(5 * size, 0);
    memcpy(payloads + 1, data, capacity);
    OK(skr_codec_encode_numbered(codec, 0, payloads + 1, capacity, payloads, 5 * size));

    memset(payloads + size, 0xFF, size);
    for (size_t index = 4; index > 0; index--)
        OK(skr_receiver_add_source(receiver, index, payloads + index * size, size));
    REFUSED(skr_receiver_decode(receiver, decoded, capacity - 1, &length), SKR_ERR_BUFFER,
            "data_capacity");
    CHECK(length == 0 && is_all(decoded, capacity, 0));
    OK(skr_receiver_decode(receiver, decoded, capacity, &length));
    CHECK(length == capacity && memcmp(data, decoded, length) == 0);

    OK(skr_receiver_start(receiver, 1));
    CHECK(skr_receiver_decode(receiver, decoded, capacity, &length) == SKR_NEED_MORE);
    skr_receiver_free(receiver);
    skr_codec_free(codec);
    free(data), free(decoded), free(payloads);
}

static void empty_data_and_unused_coefficient_bits(void) {
    skr_codec *codec;
    skr_receiver *receiver;
    uint8_t payloads[3 * 12], coefficients = 0xF8 | 4;
    size_t length = 99;
    OK(skr_codec_new(SKR_NETWORK_GF2, 1, 2, 12, &codec));
    OK(skr_receiver_new(codec, &receiver));
    CHECK(skr_codec_capacity(codec) == 0 && skr_codec_coefficients_size(codec) == 1);
    OK(skr_codec_encode_numbered(codec, 0, NULL, 0, payloads, sizeof payloads));
    OK(skr_receiver_add(receiver, &coefficients, 1, payloads + 24, 12));
    OK(skr_receiver_decode(receiver, NULL, 0, &length));
    CHECK(length == 0);
    skr_codec_free(codec);
    skr_receiver_free(receiver);
}

/* A network that has a constant goes by that, even if it was given as its polynomial. */
static void a_codec_tells_its_sizes(uint32_t given, uint32_t named) {
    skr_codec *codec;
    size_t parity;
    /* A corrupt packet before a relay also displaces a clean one, so it costs twice what one after the relay does. */
    OK(skr_parity_for_path_on(given, 7, 120, 1, 1, 0, 0, 0, 0, &parity));
    OK(skr_codec_new_guarded(given, 7, parity, 120, 10, &codec));
    CHECK(skr_codec_network(codec) == named && skr_codec_payload_size(codec) == 120);
    CHECK(skr_codec_data_packets(codec) == 7 && skr_codec_parity_packets(codec) == 3);
    skr_codec_free(codec);
}

static void refusals(void) {
    uint8_t buffer[400] = {0};
    skr_codec *codec = (skr_codec *)buffer;
    skr_receiver *receiver;
    size_t parity = 77;
    REFUSED(skr_codec_new(0, 4, 1, 80, &codec), SKR_ERR_ARGUMENT, "network is 0");
    CHECK(codec == NULL);
    REFUSED(skr_codec_new(1, 0, 1, 80, &codec), SKR_ERR_ARGUMENT, "data_packets is 0");
    REFUSED(skr_codec_new(1, 969, 56, 999, &codec), SKR_ERR_LIMIT, "at most 1024");
    REFUSED(skr_codec_new(1, 2, SIZE_MAX, 999, &codec), SKR_ERR_LIMIT, "at most 1024");
    REFUSED(skr_codec_new(1, 4, 1, 65537, &codec), SKR_ERR_LIMIT, "payload_size is 65537");
    REFUSED(skr_codec_new(1, 24, 8, 50, &codec), SKR_ERR_ARGUMENT, "at least 51");
    REFUSED(skr_codec_new(1, 1, 1, 11, &codec), SKR_ERR_ARGUMENT, "at least 12");
    REFUSED(skr_parity_needed_on(SKR_NETWORK_GF2, 1019, 2048, 6, 0, 0, &parity), SKR_ERR_LIMIT, "no generation");
    REFUSED(skr_parity_needed_on(SKR_NETWORK_GF2, 4, 65536, 1, 256, 0, &parity), SKR_ERR_LIMIT, "at most 256");
    REFUSED(skr_parity_needed_on(SKR_NETWORK_GF2, 0, 1024, 1, 1, 0, &parity), SKR_ERR_ARGUMENT, "data_packets");
    CHECK(parity == 77);

    OK(skr_codec_new(SKR_NETWORK_GF256_11B, 4, 1, 80, &codec));
    OK(skr_receiver_new(codec, &receiver));
    REFUSED(skr_codec_encode_numbered(codec, 0, buffer, 309, buffer, 400), SKR_ERR_BUFFER, "at most 308");
    REFUSED(skr_codec_encode_numbered(codec, 0, buffer, 8, buffer, 399), SKR_ERR_BUFFER, "must be 400");
    REFUSED(skr_receiver_add(receiver, buffer, 4, buffer, 80), SKR_ERR_BUFFER, "coefficients_len");
    REFUSED(skr_receiver_add(receiver, buffer, 5, buffer, 81), SKR_ERR_BUFFER, "payload_len");
    REFUSED(skr_receiver_add_source(receiver, 5, buffer, 80), SKR_ERR_ARGUMENT, "index is 5");
    CHECK(is_all(buffer, sizeof buffer, 0));
    skr_receiver_free(receiver);
    skr_codec_free(codec);
}

int main(void) {
    CHECK(strcmp(skr_version(), SKR_VERSION_STRING) == 0);
    CHECK(strcmp(skr_status_name(SKR_NEED_MORE), "SKR_NEED_MORE") == 0);
    CHECK(strcmp(skr_last_error(), "") == 0);
    if (getenv("SKR_SIMD")) CHECK(strcmp(skr_simd_level(), getenv("SKR_SIMD")) == 0);

    recoded_packets(0, DATA, SKR_OK);
    recoded_packets(16, DATA + 2, SKR_OK);
    recoded_packets(17, DATA + 2, SKR_NEED_MORE);
    recoded_packets(33, STACK_N, SKR_NEED_MORE);
    recoded_packets(60, STACK_N, SKR_UNDECODABLE);
    for (size_t size = 10; size < 140; size += 3) source_payloads(1 + size / 3 % 3, size);
    empty_data_and_unused_coefficient_bits();
    a_codec_tells_its_sizes(SKR_NETWORK_GF2, SKR_NETWORK_GF2);
    a_codec_tells_its_sizes(0x11D, SKR_NETWORK_GF256_11D);
    a_codec_tells_its_sizes(0x1F3, 0x1F3);
    a_codec_tells_its_sizes(SKR_NETWORK_GF65536, SKR_NETWORK_GF65536);
    refusals();
    return 0;
}
