/* A Mahdavifar-Vardy code on the operator channel. A list without the message counts as wrong. */
#include <string.h>

#include "../must.h"
#include "simulate.h"

enum { Q, M, N, K, LIST, LOST };
static option options[] = {
    {"q", 2, "the number of scalars"},
    {"m", 32, "the degree of the field"},
    {"n", 4, "packets in a codeword; it divides m"},
    {"k", 4, "scalars in a message"},
    {"list", 3, "the list size"},
    {"lost", 1, "dimensions lost"},
    {NULL, 0, NULL},
};

static skr_mv *code;
static skr_mv_decoder *decoder;
static size_t message_size, sent_size;
static uint8_t *message, *sent, *list;

static radii prepare(void) {
    skr_field *field;
    size_t most;
    must(skr_field_new((uint32_t)options[Q].value, options[M].value, &field));
    must(skr_mv_new(field, options[N].value, options[K].value, options[LIST].value, NULL, 0, &code));
    must(skr_mv_decoder_new(code, &decoder));
    message_size = options[K].value * skr_field_scalar_size(field);
    skr_field_free(field);

    sent_size = options[N].value * skr_mv_packet_size(code);
    message = allocate(1, message_size);
    sent = allocate(1, sent_size);
    list = allocate(options[LIST].value, message_size);
    long radius = skr_mv_max_injected(code, options[LOST].value, &most) == SKR_OK ? (long)most : -1;
    return (radii){radius, radius};
}

static outcome trial(size_t damage, uint64_t *random) {
    size_t room = options[N].value + damage, length, count;
    uint8_t *received = allocate(room, skr_mv_packet_size(code));
    fill_scalars(message, message_size, options[Q].value, random);
    must(skr_mv_encode(code, message, message_size, sent, sent_size));
    must(skr_channel_operator(code, next_random(random), sent, sent_size, options[LOST].value,
                              damage, received, room * skr_mv_packet_size(code), &length));
    skr_status status =
        skr_mv_decode(decoder, received, length, list, options[LIST].value * message_size, &count);
    free(received);

    if (status == SKR_UNDECODABLE) return FAILED;
    must(status);
    for (size_t i = 0; i < count; i++)
        if (memcmp(list + i * message_size, message, message_size) == 0) return DECODED;
    return WRONG;
}

const family mv_family = {"mv", "injected dimensions", 1, options, prepare, trial};
