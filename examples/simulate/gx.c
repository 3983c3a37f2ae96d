/* A Guruswami-Xing or Guruswami-Wang code, against errors of an exact rank. */
#include <string.h>

#include "../must.h"
#include "simulate.h"

enum { Q, M, N, K, DEPTH, SUBSPACE };
static option options[] = {
    {"q", 2, "the number of scalars"},
    {"m", 24, "the degree of the field"},
    {"n", 8, "the length; it divides m"},
    {"k", 2, "the dimension"},
    {"depth", 3, "the virtual interleaving, at most m / n"},
    {"subspace", 0, "confine each message element to a subspace of this dimension, unless 0"},
    {NULL, 0, NULL},
};

static skr_field *field;
static skr_gx *code;
static skr_gx_decoder *decoder;
static size_t scalars_size, message_size, word_size;
static uint8_t *scalars, *message, *decoded, *word, *error;

static radii prepare(void) {
    size_t n = options[N].value, k = options[K].value, h = options[SUBSPACE].value;
    must(skr_field_new((uint32_t)options[Q].value, options[M].value, &field));
    must(h ? skr_gx_new_with_subspaces(field, n, k, options[DEPTH].value, h, 1, NULL, 0, &code)
           : skr_gx_new(field, n, k, options[DEPTH].value, &code));
    must(skr_gx_decoder_new(code, &decoder));

    scalars_size = k * (h ? h : options[M].value) * skr_field_scalar_size(field);
    message_size = skr_gx_message_size(code);
    word_size = skr_gx_word_size(code);
    scalars = allocate(1, scalars_size);
    message = allocate(1, message_size);
    decoded = allocate(1, message_size);
    word = allocate(1, word_size);
    error = allocate(1, word_size);
    return (radii){(long)(n - k) / 2, (long)skr_gx_max_radius(code)};
}

static outcome trial(size_t damage, uint64_t *random) {
    fill_scalars(scalars, scalars_size, options[Q].value, random);
    must(skr_gx_message_from_scalars(code, scalars, scalars_size, message, message_size));
    must(skr_gx_encode(code, message, message_size, word, word_size));
    must(skr_channel_rank_error(field, next_random(random), SKR_ERRORS_SHARED_LOCATIONS, 1,
                                options[N].value, damage, error, word_size));
    must(skr_field_add(field, word, word_size, error, word_size, word, word_size));

    skr_status status = skr_gx_decode(decoder, word, word_size, decoded, message_size, NULL);
    if (status == SKR_UNDECODABLE) return FAILED;
    must(status);
    return memcmp(message, decoded, message_size) == 0 ? DECODED : WRONG;
}

const family gx_family = {"gx", "the rank of the error", 1, options, prepare, trial};
