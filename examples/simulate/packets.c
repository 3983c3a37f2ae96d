/* The packet codec on an XOR network, against packets of random content. */
#include <string.h>

#include "../must.h"
#include "simulate.h"

enum { DATA, PARITY, PAYLOAD, SPARE };
static option options[] = {
    {"data", 12, "data packets, k"},
    {"parity", 4, "parity packets, r"},
    {"payload", 136, "bytes in a payload"},
    {"spare", 2, "clean packets that arrive beyond k, at most r"},
    {NULL, 0, NULL},
};

static skr_codec *codec;
static skr_receiver *receiver;
static size_t n, size, clean, header;
static uint8_t *data, *decoded, *payloads, *packet;

static radii prepare(void) {
    size_t spare = options[SPARE].value;
    n = options[DATA].value + options[PARITY].value;
    size = options[PAYLOAD].value;
    clean = options[DATA].value + spare;
    must(skr_codec_new(SKR_NETWORK_GF2, options[DATA].value, options[PARITY].value, size, &codec));
    must(skr_receiver_new(codec, &receiver));
    if (spare > options[PARITY].value) {
        fputs("--spare may be at most --parity\n", stderr);
        exit(2);
    }
    header = skr_codec_coefficients_size(codec);
    data = allocate(n, size);
    decoded = allocate(n, size);
    payloads = allocate(n, size);
    packet = allocate(1, header + size);
    size_t most = skr_codec_depth(codec) * spare;
    return (radii){(long)spare, most < 256 ? (long)most : 256};
}

/* A receiver sees only the space that its packets span, so mixing them would change nothing. */
static outcome trial(size_t damage, uint64_t *random) {
    size_t capacity = skr_codec_capacity(codec), length;
    uint64_t generation = *random; /* No two trials start from the same state. */
    fill(data, capacity, random);
    must(skr_codec_encode_numbered(codec, generation, data, capacity, payloads, n * size));
    must(skr_receiver_start(receiver, generation));

    for (size_t i = 0; i < clean + damage; i++) {
        memset(packet, 0, header + size);
        if (i >= clean) fill(packet, header + size, random);
        /* Clean packet i starts at source i, so the clean ones are independent. */
        for (size_t source = i; i < clean && source < n; source++) {
            if (source > i && next_random(random) % 2) continue;
            packet[source / 8] |= (uint8_t)(1 << source % 8);
            for (size_t j = 0; j < size; j++) packet[header + j] ^= payloads[source * size + j];
        }
        must(skr_receiver_add(receiver, packet, header, packet + header, size));
    }

    skr_status status = skr_receiver_decode(receiver, decoded, capacity, &length);
    if (status == SKR_NEED_MORE || status == SKR_UNDECODABLE) return FAILED;
    must(status);
    return length == capacity && memcmp(data, decoded, length) == 0 ? DECODED : WRONG;
}

const family packets_family = {"packets", "corrupt packets", 1, options, prepare, trial};
