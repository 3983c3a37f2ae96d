/* The packet codec on a chain of noisy links with a recoding relay between each two. */
#include <math.h>
#include <string.h>

#include "../must.h"
#include "simulate.h"

enum { DATA, PARITY, PAYLOAD, LINKS, PACKETS, KEEP_ALL, CORRUPT, BURST, COEFFICIENTS, FIELD, DEGREE };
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
    {"field", 0x11D, "the network's polynomial in decimal: 3, 7, 19, 285, 69643 or another"},
    {"degree", UINT64_MAX, "as for skr_codec_new_with_degree (default: that of skr_codec_new)"},
    {NULL, 0, NULL},
};

static skr_codec *codec;
static skr_receiver *receiver;
/* A packet is `head` bytes of coefficients and then its payload. */
static size_t n, size, head, packet_size, bits;
static uint8_t *data, *decoded, *payloads, *held, *arrived, *echelon;

static radii prepare(void) {
    size_t count = options[PACKETS].value, k = options[DATA].value, r = options[PARITY].value;
    uint32_t field = (uint32_t)options[FIELD].value, network = field == 3 ? SKR_NETWORK_GF2 : field;
    if (field < 3 || options[LINKS].value == 0 || options[BURST].value > options[PAYLOAD].value) {
        fputs("--field must be at least 3, --links at least 1, and --burst at most --payload\n", stderr);
        exit(2);
    }
    n = k + r;
    size = options[PAYLOAD].value;
    must(options[DEGREE].value == UINT64_MAX
             ? skr_codec_new(network, k, r, size, &codec)
             : skr_codec_new_with_degree(network, k, r, size, options[DEGREE].value, &codec));
    must(skr_receiver_new(codec, &receiver));
    while (field >> (bits + 1)) bits++;
    head = skr_codec_coefficients_size(codec);
    packet_size = head + size;
    data = allocate(n, size);
    decoded = allocate(n, size);
    payloads = allocate(n, size);
    held = allocate(n + count, packet_size);
    arrived = allocate(count, packet_size);
    echelon = allocate(n + 2, head);
    /* Nothing is sure on a noisy link. The sweep ends at about one bit in a thousand. */
    return (radii){-1, 999};
}

static unsigned symbol(const uint8_t *bytes, size_t index) {
    const uint8_t *at = bytes + index * bits / 8;
    return bits == 16 ? at[0] | (unsigned)at[1] << 8 : at[0] >> index * bits % 8 & ((1u << bits) - 1);
}

static unsigned multiply(unsigned a, unsigned b) {
    unsigned product = 0;
    for (; b; b >>= 1, a = a << 1 ^ (a >> (bits - 1) ? (unsigned)options[FIELD].value : 0))
        product ^= b & 1 ? a : 0;
    return product;
}

/* The product is linear over GF(2), so tables for the low and the high byte of a word give it all. */
static void add_multiple(uint8_t *sum, unsigned factor, const uint8_t *term, size_t length) {
    uint16_t tables[2][256];
    for (size_t half = 0; half < (bits + 7) / 8; half++) {
        tables[half][0] = 0;
        for (size_t bit = 0; bit < 8; bit++) {
            size_t at = 8 * half + bit;
            unsigned image = multiply(1u << at % bits, factor) << (at - at % bits);
            for (unsigned low = 0; low < 1u << bit; low++)
                tables[half][low + (1u << bit)] = (uint16_t)(tables[half][low] ^ image);
        }
    }
    for (size_t i = 0; bits <= 8 && i < length; i++) sum[i] ^= (uint8_t)tables[0][term[i]];
    for (size_t i = 0; bits == 16 && i < length; i += 2) {
        unsigned product = tables[0][term[i]] ^ tables[1][term[i + 1]];
        sum[i] ^= (uint8_t)product;
        sum[i + 1] ^= (uint8_t)(product >> 8);
    }
}

/* The number of good bits before the next bad one. */
static double gap(double rate, uint64_t *random) {
    double uniform = (double)((next_random(random) >> 11) + 1) / 9007199254740992.0;
    return rate <= 0 ? INFINITY : rate >= 1 ? 0 : floor(log(uniform) / log1p(-rate));
}

static void damage_packet(uint8_t *packet, double rate, uint64_t *random) {
    size_t burst = options[BURST].value, start = head + next_random(random) % (size - burst + 1);
    for (size_t i = 0; i < burst; i++) packet[start + i] ^= (uint8_t)(1 + next_random(random) % 255);
    double bit = options[COEFFICIENTS].value ? 0 : 8.0 * (double)head;
    for (bit += gap(rate, random); bit < 8.0 * (double)packet_size; bit += 1 + gap(rate, random))
        packet[(size_t)bit / 8] ^= (uint8_t)(1 << (size_t)bit % 8);
}

/* Whether the coefficients are independent of those before. Row i of the echelon is zero or starts at i. */
static int is_new(const uint8_t *coefficients) {
    uint8_t *row = memcpy(echelon + n * head, coefficients, head), *next = row + head;
    for (size_t i = 0; i < n; i++) {
        uint8_t *kept = echelon + i * head;
        if (!symbol(row, i)) continue;
        if (!symbol(kept, i)) {
            memcpy(kept, row, head);
            return 1;
        }
        add_multiple(memset(next, 0, head), symbol(kept, i), row, head);
        add_multiple(next, symbol(row, i), kept, head);
        memcpy(row, next, head);
    }
    return 0;
}

/* Gives how many of the packets that arrived the relay holds. */
static size_t relay(void) {
    size_t count = 0;
    memset(echelon, 0, n * head);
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
        held[i * packet_size + i * bits / 8] = (uint8_t)(1 << i * bits % 8);
        memcpy(held + i * packet_size + head, payloads + i * size, size);
    }

    for (size_t link = 0; link < options[LINKS].value; link++) {
        if (link > 0) count = relay();
        for (size_t i = 0; i < options[PACKETS].value; i++) {
            uint8_t *packet = memset(arrived + i * packet_size, 0, packet_size);
            for (size_t j = 0; j < count; j++)
                add_multiple(packet, (unsigned)(next_random(random) >> (64 - bits)),
                             held + j * packet_size, packet_size);
            if (link == 0 && i < options[CORRUPT].value) fill(packet + head, size, random);
            damage_packet(packet, (double)damage / 1e6, random);
        }
    }

    skr_status status = SKR_NEED_MORE;
    skr_receiver_reset(receiver);
    for (size_t i = 0; i < options[PACKETS].value && status == SKR_NEED_MORE; i++) {
        const uint8_t *packet = arrived + i * packet_size;
        must(skr_receiver_add(receiver, packet, head, packet + head, size));
        status = skr_receiver_decode(receiver, decoded, capacity, &length);
    }
    if (status == SKR_NEED_MORE || status == SKR_UNDECODABLE) return FAILED;
    must(status);
    return length == capacity && memcmp(data, decoded, length) == 0 ? DECODED : WRONG;
}

const family path_family = {"path", "bit errors in a million, on each link", 100, options, prepare,
                            trial};
