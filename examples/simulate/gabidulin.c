/* An interleaved Gabidulin code, against errors of an exact rank. */
#include <string.h>

#include "../must.h"
#include "simulate.h"

enum { Q, M, N, K, DEPTH, MODEL };
static option options[] = {
    {"q", 2, "the number of scalars"},
    {"m", 7, "the degree of the field"},
    {"n", 7, "the length"},
    {"k", 2, "the dimension of each row"},
    {"depth", 2, "interleaved rows"},
    {"model", SKR_ERRORS_SHARED_LOCATIONS, "errors share 1: locations, 2: values"},
    {NULL, 0, NULL},
};

static skr_field *field;
static skr_gabidulin *code;
static skr_gabidulin_decoder *decoder;
static size_t message_size, word_size;
static uint8_t *message, *decoded, *word, *error;

static radii prepare(void) {
    skr_ring *ring;
    size_t depth = options[DEPTH].value, *dimensions = allocate(depth, sizeof *dimensions);
    for (size_t i = 0; i < depth; i++) dimensions[i] = options[K].value;
    must(skr_field_new((uint32_t)options[Q].value, options[M].value, &field));
    must(skr_ring_new(field, options[M].value > 1, &ring));
    must(skr_gabidulin_new(ring, options[N].value, dimensions, depth, NULL, 0, &code));
    must(skr_gabidulin_decoder_new(code, (uint32_t)options[MODEL].value, &decoder));
    skr_ring_free(ring);
    free(dimensions);

    message_size = skr_gabidulin_message_size(code);
    word_size = skr_gabidulin_word_size(code);
    message = allocate(1, message_size);
    decoded = allocate(1, message_size);
    word = allocate(1, word_size);
    error = allocate(1, word_size);
    return (radii){(long)skr_gabidulin_sure_radius(code), (long)skr_gabidulin_max_radius(code)};
}

static outcome trial(size_t damage, uint64_t *random) {
    must(skr_field_random(field, next_random(random), message, message_size));
    must(skr_gabidulin_encode(code, message, message_size, word, word_size));
    must(skr_channel_rank_error(field, next_random(random), (uint32_t)options[MODEL].value,
                                options[DEPTH].value, options[N].value, damage, error, word_size));
    must(skr_field_add(field, word, word_size, error, word_size, word, word_size));

    skr_status status = skr_gabidulin_decode(decoder, word, word_size, decoded, message_size, NULL);
    if (status == SKR_UNDECODABLE) return FAILED;
    must(status);
    return memcmp(message, decoded, message_size) == 0 ? DECODED : WRONG;
}

const family gabidulin_family = {"gabidulin", "the rank of the error", 1, options, prepare, trial};
