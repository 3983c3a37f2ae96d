/* The packet codec over GF(256), on a chain of noisy links with a recoding relay between each two. */
#include <math.h>
#include <string.h>

#include "../must.h"
#include "simulate.h"

enum { DATA, PARITY, PAYLOAD, LINKS, PACKETS, KEEP_ALL, CORRUPT, BURST, COEFFICIENTS };
static option options[] = {
    {"data", 24, "data packets, k"},
    {"parity", 8, "parity packets, r"},
    {"payload", 1020, "bytes in a payload"},
    {"links", 1, "links from the source to the receiver"},
    {"packets", 36, "packets that arrive over each link"},
    {"keep-all", 0, "1 for relays that keep every packet, and not just n independent ones"},
    {"corrupt", 0, "packets with a random payload, at the start of the first link"},
    {"burst", 0, "wrong bytes in a row, in every packet on every link"},
    {"coefficients", 0, "1 if bit errors reach the coefficients too"},
    {NULL, 0, NULL},
};

static skr_codec *codec;
static skr_receiver *receiver;
/* A packet is n coefficients and then its payload. */
static size_t n, size, packet_size;
static uint8_t products[256][256], *data, *decoded, *payloads, *held, *arrived, *echelon;

static radii prepare(void) {
    size_t count = options[PACKETS].value;
    n = options[DATA].value + options[PARITY].value;
    size = options[PAYLOAD].value;
    packet_size = n + size;
    must(skr_codec_new(SKR_NETWORK_GF256_11D, options[DATA].value, options[PARITY].value, size,
                       &codec));
    must(skr_receiver_new(codec, &receiver));
    if (options[LINKS].value == 0 || options[BURST].value > size) {
        fputs("--links must be at least 1, and --burst at most --payload\n", stderr);
        exit(2);
    }
    for (int a = 0; a < 256; a++)
        for (int b = 1; b < 256; b++) {
            int half = products[a][b / 2];
            products[a][b] = (uint8_t)(half << 1 ^ (half & 0x80 ? 0x1D : 0) ^ (b % 2 ? a : 0));
        }
    data = allocate(n, size);
    decoded = allocate(n, size);
    payloads = allocate(n, size);
    held = allocate(n + count, packet_size);
    arrived = allocate(count, packet_size);
    echelon = allocate(n + 1, n);
    /* Nothing is sure on a noisy link. The sweep ends at about one bit in a thousand. */
    return (radii){-1, 999};
}

static void add_multiple(uint8_t *sum, uint8_t factor, const uint8_t *term, size_t length) {
    for (size_t i = 0; i < length; i++) sum[i] ^= products[factor][term[i]];
}

/* The number of good bits before the next bad one. */
static double gap(double rate, uint64_t *random) {
    double uniform = (double)((next_random(random) >> 11) + 1) / 9007199254740992.0;
    return rate <= 0 ? INFINITY : rate >= 1 ? 0 : floor(log(uniform) / log1p(-rate));
}

static void damage_packet(uint8_t *packet, double rate, uint64_t *random) {
    size_t burst = options[BURST].value, start = n + next_random(random) % (size - burst + 1);
    for (size_t i = 0; i < burst; i++) packet[start + i] ^= (uint8_t)(1 + next_random(random) % 255);
    double bit = options[COEFFICIENTS].value ? 0 : 8.0 * (double)n;
    for (bit += gap(rate, random); bit < 8.0 * (double)packet_size; bit += 1 + gap(rate, random))
        packet[(size_t)bit / 8] ^= (uint8_t)(1 << (size_t)bit % 8);
}

/* Whether the coefficients are independent of those before. Row i of the echelon is zero or starts at i. */
static int is_new(const uint8_t *coefficients) {
    uint8_t *row = memcpy(echelon + n * n, coefficients, n);
    for (size_t i = 0; i < n; i++) {
        uint8_t *kept = echelon + i * n, factor = 0;
        if (row[i] && !kept[i]) {
            memcpy(kept, row, n);
            return 1;
        }
        while (products[factor][kept[i]] != row[i]) factor++;
        add_multiple(row, factor, kept, n);
    }
    return 0;
}

/* Gives how many of the packets that arrived the relay holds. */
static size_t relay(void) {
    size_t count = 0;
    memset(echelon, 0, n * n);
    for (size_t i = 0; i < options[PACKETS].value; i++)
        if (options[KEEP_ALL].value || is_new(arrived + i * packet_size))
            memcpy(held + count++ * packet_size, arrived + i * packet_size, packet_size);
    return count;
}

static outcome trial(size_t damage, uint64_t *random) {
    size_t capacity = skr_codec_capacity(codec), count = n, length;
    fill(data, capacity, random);
    must(skr_codec_encode(codec, data, capacity, payloads, n * size));
    memset(held, 0, n * packet_size);
    for (size_t i = 0; i < n; i++) {
        held[i * packet_size + i] = 1;
        memcpy(held + i * packet_size + n, payloads + i * size, size);
    }

    for (size_t link = 0; link < options[LINKS].value; link++) {
        if (link > 0) count = relay();
        for (size_t i = 0; i < options[PACKETS].value; i++) {
            uint8_t *packet = memset(arrived + i * packet_size, 0, packet_size);
            for (size_t j = 0; j < count; j++)
                add_multiple(packet, (uint8_t)next_random(random), held + j * packet_size, packet_size);
            if (link == 0 && i < options[CORRUPT].value) fill(packet + n, size, random);
            damage_packet(packet, (double)damage / 1e6, random);
        }
    }

    skr_status status = SKR_NEED_MORE;
    skr_receiver_reset(receiver);
    for (size_t i = 0; i < options[PACKETS].value && status == SKR_NEED_MORE; i++) {
        const uint8_t *packet = arrived + i * packet_size;
        must(skr_receiver_add(receiver, packet, n, packet + n, size));
        status = skr_receiver_decode(receiver, decoded, capacity, &length);
    }
    if (status == SKR_NEED_MORE || status == SKR_UNDECODABLE) return FAILED;
    must(status);
    return length == capacity && memcmp(data, decoded, length) == 0 ? DECODED : WRONG;
}

const family path_family = {"path", "bit errors in a million, on each link", 100, options, prepare,
                            trial};
