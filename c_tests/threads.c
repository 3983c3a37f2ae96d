/* Several threads share immutable handles, each with decoders and an error message of its own. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "check.h"

enum { THREADS = 4, ROUNDS = 25, N = 8, SIZE = 45, WORD = 12 * 8 };

static skr_codec *codec;
static skr_field *field;
static skr_gabidulin *gabidulin;
static skr_mv *mv;
static pthread_barrier_t barrier;

static void repair_packets(skr_receiver *receiver, uint64_t seed) {
    uint8_t data[160], payloads[N * SIZE], decoded[sizeof data];
    size_t length;
    OK(skr_field_random(field, seed, data, sizeof data));
    OK(skr_codec_encode_numbered(codec, seed, data, sizeof data, payloads, sizeof payloads));
    memset(payloads + seed % N * SIZE, 0, SIZE);
    OK(skr_receiver_start(receiver, seed));
    for (size_t i = 0; i < N; i++) OK(skr_receiver_add_source(receiver, i, payloads + i * SIZE, SIZE));
    OK(skr_receiver_decode(receiver, decoded, sizeof decoded, &length));
    CHECK(length == sizeof data && memcmp(data, decoded, length) == 0);
}

static void decode_word(skr_gabidulin_decoder *decoder, uint64_t seed) {
    uint8_t message[4 * 8], word[WORD], error[WORD], decoded[sizeof message];
    OK(skr_field_random(field, seed, message, sizeof message));
    OK(skr_gabidulin_encode(gabidulin, message, sizeof message, word, WORD));
    OK(skr_channel_rank_error(field, ~seed, SKR_ERRORS_SHARED_VALUES, 1, 12, 4, error, WORD));
    OK(skr_field_add(field, word, WORD, error, WORD, word, WORD));
    OK(skr_gabidulin_decode(decoder, word, WORD, decoded, sizeof decoded, NULL));
    CHECK(memcmp(message, decoded, sizeof message) == 0);
}

static void decode_list(skr_mv_decoder *decoder, uint64_t seed) {
    uint8_t message[2] = {seed & 1, seed >> 1 & 1}, packets[2 * 18], list[4];
    size_t count;
    OK(skr_mv_encode(mv, message, 2, packets, sizeof packets));
    OK(skr_mv_decode(decoder, packets, sizeof packets, list, sizeof list, &count));
    CHECK(count == 1 && memcmp(message, list, 2) == 0);
}

static void *work(void *argument) {
    size_t id = *(size_t *)argument;
    skr_receiver *receiver;
    skr_gabidulin_decoder *decoder;
    skr_mv_decoder *list_decoder;
    OK(skr_receiver_new(codec, &receiver));
    OK(skr_gabidulin_decoder_new(gabidulin, SKR_ERRORS_SHARED_VALUES, &decoder));
    OK(skr_mv_decoder_new(mv, &list_decoder));

    char expected[32];
    uint8_t payload[SIZE] = {0};
    snprintf(expected, sizeof expected, "index is %zu;", 100 + id);
    CHECK(skr_receiver_add_source(receiver, 100 + id, payload, SIZE) == SKR_ERR_ARGUMENT);
    pthread_barrier_wait(&barrier);
    for (uint64_t seed = id * ROUNDS; seed < (id + 1) * ROUNDS; seed++) {
        repair_packets(receiver, seed);
        decode_word(decoder, seed);
        decode_list(list_decoder, seed);
    }
    CHECK(strstr(skr_last_error(), expected));

    skr_receiver_free(receiver);
    skr_gabidulin_decoder_free(decoder);
    skr_mv_decoder_free(list_decoder);
    return NULL;
}

int main(void) {
    skr_ring *ring;
    size_t dimension = 4, ids[THREADS];
    pthread_t threads[THREADS];
    OK(skr_codec_new(SKR_NETWORK_GF256_11B, 4, N - 4, SIZE, &codec));
    OK(skr_field_new(2, 64, &field));
    OK(skr_ring_new(field, 5, &ring));
    OK(skr_gabidulin_new(ring, 12, &dimension, 1, NULL, 0, &gabidulin));
    OK(skr_mv_new(field, 2, 2, 2, NULL, 0, &mv));
    skr_ring_free(ring);

    CHECK(pthread_barrier_init(&barrier, NULL, THREADS) == 0);
    for (size_t i = 0; i < THREADS; i++) {
        ids[i] = i;
        CHECK(pthread_create(&threads[i], NULL, work, &ids[i]) == 0);
    }
    for (size_t i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    CHECK(strcmp(skr_last_error(), "") == 0);

    skr_codec_free(codec);
    skr_field_free(field);
    skr_gabidulin_free(gabidulin);
    skr_mv_free(mv);
    return 0;
}
