/* The packet codec on a chain of noisy links with a recoding relay between each two. */
#include <string.h>

#include "../must.h"
#include "network.h"
#include "simulate.h"

enum { DATA, PARITY, PAYLOAD, LINKS, PACKETS, KEEP_ALL, CORRUPT, BURST, COEFFICIENTS, FIELD, DEGREE, GUARD };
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
    {"guard", 0, "bytes of a payload that are its guard; it picks the degree itself"},
    {NULL, 0, NULL},
};

static skr_codec *codec;
static skr_receiver *receiver;
static network net;
static size_t n, size, head, packet_size;
static uint8_t *data, *decoded, *payloads, *held, *arrived;

static radii prepare(void) {
    size_t count = options[PACKETS].value, k = options[DATA].value, r = options[PARITY].value;
    if (options[LINKS].value == 0 || options[BURST].value > options[PAYLOAD].value) {
        fputs("--links must be at least 1, and --burst at most --payload\n", stderr);
        exit(2);
    }
    n = k + r;
    size = options[PAYLOAD].value;
    net = network_new((uint32_t)options[FIELD].value, n);
    if (options[GUARD].value > 0)
        must(skr_codec_new_guarded(net.name, k, r, size, options[GUARD].value, &codec));
    else if (options[DEGREE].value == UINT64_MAX)
        must(skr_codec_new(net.name, k, r, size, &codec));
    else
        must(skr_codec_new_with_degree(net.name, k, r, size, options[DEGREE].value, &codec));
    must(skr_receiver_new(codec, &receiver));
    head = net.head;
    packet_size = net.packet_size = head + size;
    data = allocate(n, size);
    decoded = allocate(n, size);
    payloads = allocate(n, size);
    held = allocate(n + count, packet_size);
    arrived = allocate(count, packet_size);
    /* Nothing is sure on a noisy link. The sweep ends at about one bit in a thousand. */
    return (radii){-1, 999};
}

static void damage_packet(uint8_t *packet, double rate, uint64_t *random) {
    size_t burst = options[BURST].value, start = head + next_random(random) % (size - burst + 1);
    for (size_t i = 0; i < burst; i++) packet[start + i] ^= (uint8_t)(1 + next_random(random) % 255);
    size_t spared = options[COEFFICIENTS].value ? 0 : head;
    flip_bits(packet + spared, packet_size - spared, rate, random);
}

/* Gives how many of the packets that arrived the relay holds. */
static size_t relay(void) {
    size_t count = 0;
    forget_coefficients(&net);
    for (size_t i = 0; i < options[PACKETS].value; i++)
        if (options[KEEP_ALL].value || is_new(&net, arrived + i * packet_size))
            memcpy(held + count++ * packet_size, arrived + i * packet_size, packet_size);
    return count;
}

static outcome trial(size_t damage, uint64_t *random) {
    size_t capacity = skr_codec_capacity(codec), count = n, length;
    uint64_t generation = *random; /* No two trials start from the same state. */
    fill(data, capacity, random);
    must(skr_codec_encode_numbered(codec, generation, data, capacity, payloads, n * size));
    wrap_sources(&net, payloads, held);

    for (size_t link = 0; link < options[LINKS].value; link++) {
        if (link > 0) count = relay();
        for (size_t i = 0; i < options[PACKETS].value; i++) {
            uint8_t *packet = arrived + i * packet_size;
            recode(&net, held, count, packet, random);
            if (link == 0 && i < options[CORRUPT].value) fill(packet + head, size, random);
            damage_packet(packet, (double)damage / 1e6, random);
        }
    }

    skr_status status = SKR_NEED_MORE;
    must(skr_receiver_start(receiver, generation));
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
