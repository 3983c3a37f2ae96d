/* An interleaved linearized Reed-Solomon code: against errors of an exact weight, or as packets over shots. */
#include <string.h>

#include "../must.h"
#include "simulate.h"

enum { Q, M, BLOCKS, LENGTH, K, DEPTH, OWN };
#define CODE_OPTIONS                                  \
    {"q", 16, "the number of scalars"},               \
    {"m", 4, "the degree of the field"},              \
    {"blocks", 4, "blocks, or shots; fewer than q"},  \
    {"length", 4, "the length of each; at most m"},   \
    {"k", 7, "the dimension of each row"},            \
    {"depth", 2, "interleaved rows"}
static option word_options[] = {
    CODE_OPTIONS,
    {"model", SKR_ERRORS_SHARED_LOCATIONS, "errors share 1: locations, 2: values"},
    {NULL, 0, NULL},
};
static option shot_options[] = {
    CODE_OPTIONS,
    {"lost", 0, "dimensions lost in all shots"},
    {NULL, 0, NULL},
};

static skr_field *field;
static skr_lrs *code;
static skr_lrs_decoder *decoder;
static size_t message_size, sent_size, room, *lost, *injected, *counts;
static uint8_t *message, *decoded, *sent, *received;

static size_t *repeated(size_t value, size_t count) {
    size_t *values = allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++) values[i] = value;
    return values;
}

static void make_code(const option *options, uint32_t model) {
    skr_ring *ring;
    size_t blocks = options[BLOCKS].value, *lengths = repeated(options[LENGTH].value, blocks);
    size_t depth = options[DEPTH].value, *dimensions = repeated(options[K].value, depth);
    must(skr_field_new((uint32_t)options[Q].value, options[M].value, &field));
    must(skr_ring_new(field, options[M].value > 1, &ring));
    must(skr_lrs_new(ring, lengths, blocks, dimensions, depth, NULL, 0, NULL, 0, &code));
    must(skr_lrs_decoder_new(code, model, &decoder));
    skr_ring_free(ring);
    free(lengths), free(dimensions);

    message_size = skr_lrs_message_size(code);
    message = allocate(1, message_size);
    decoded = allocate(1, message_size);
}

static outcome judge(skr_status status) {
    if (status == SKR_UNDECODABLE) return FAILED;
    must(status);
    return memcmp(message, decoded, message_size) == 0 ? DECODED : WRONG;
}

static radii prepare_words(void) {
    make_code(word_options, (uint32_t)word_options[OWN].value);
    sent_size = skr_lrs_word_size(code);
    sent = allocate(1, sent_size);
    received = allocate(1, sent_size);
    return (radii){(long)skr_lrs_sure_radius(code), (long)skr_lrs_max_radius(code)};
}

static outcome word_trial(size_t damage, uint64_t *random) {
    must(skr_field_random(field, next_random(random), message, message_size));
    must(skr_lrs_encode(code, message, message_size, sent, sent_size));
    must(skr_channel_sum_rank_error(code, next_random(random), (uint32_t)word_options[OWN].value, damage,
                                    received, sent_size));
    must(skr_field_add(field, sent, sent_size, received, sent_size, received, sent_size));
    return judge(skr_lrs_decode(decoder, received, sent_size, decoded, message_size, NULL));
}

static radii prepare_shots(void) {
    size_t shots = shot_options[BLOCKS].value, most;
    make_code(shot_options, SKR_ERRORS_SHARED_LOCATIONS);
    must(skr_lrs_max_injected(code, shot_options[OWN].value, &most));
    sent_size = skr_lrs_packets_size(code);
    room = shots * skr_lrs_packet_size(code, 0) * skr_lrs_packet_size(code, 0);
    sent = allocate(1, sent_size);
    received = allocate(1, room);
    lost = repeated(0, shots), injected = repeated(0, shots), counts = repeated(0, shots);
    return (radii){(long)(skr_lrs_distance(code) - 1 - shot_options[OWN].value), (long)most};
}

/* Deals a total out to the shots at random. One that has `most` gets more only if all have. */
static void deal(size_t *shares, size_t shots, size_t total, size_t most, uint64_t *random) {
    memset(shares, 0, shots * sizeof *shares);
    for (size_t dealt = 0; dealt < total;) {
        size_t *share = &shares[next_random(random) % shots];
        if (*share < most || dealt >= shots * most) ++*share, dealt++;
    }
}

static outcome shot_trial(size_t damage, uint64_t *random) {
    size_t shots = shot_options[BLOCKS].value, length;
    deal(lost, shots, shot_options[OWN].value, shot_options[LENGTH].value, random);
    deal(injected, shots, damage, shot_options[DEPTH].value * shot_options[M].value, random);
    must(skr_field_random(field, next_random(random), message, message_size));
    must(skr_lrs_encode_packets(code, message, message_size, sent, sent_size));
    must(skr_channel_shots(code, next_random(random), sent, sent_size, lost, injected, shots, received, room,
                           &length, counts));
    return judge(skr_lrs_decode_packets(decoder, received, length, counts, shots, decoded, message_size, NULL));
}

const family lrs_family = {"lrs", "the sum-rank weight of the error", 1, word_options, prepare_words, word_trial};
const family shots_family = {"shots", "the dimensions injected", 1, shot_options, prepare_shots, shot_trial};
