#include "network.h"

#include <math.h>
#include <skewrank.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "simulate.h"

network network_new(uint32_t polynomial, size_t n) {
    network net = {polynomial, polynomial == 3 ? SKR_NETWORK_GF2 : polynomial, 0, n, 0, 0, NULL};
    if (polynomial < 3 || n > 1024) {
        fputs("--field must be at least 3, and --data and --parity together at most 1024\n", stderr);
        exit(2);
    }
    while (polynomial >> (net.bits + 1)) net.bits++;
    net.head = (n * net.bits + 7) / 8;
    net.echelon = allocate(n + 2, net.head + 1);
    return net;
}

static unsigned symbol(const network *net, const uint8_t *bytes, size_t index) {
    size_t bits = net->bits;
    const uint8_t *at = bytes + index * bits / 8;
    return bits == 16 ? at[0] | (unsigned)at[1] << 8 : at[0] >> index * bits % 8 & ((1u << bits) - 1);
}

static unsigned multiply(const network *net, unsigned a, unsigned b) {
    unsigned product = 0;
    for (; b; b >>= 1, a = a << 1 ^ (a >> (net->bits - 1) ? (unsigned)net->polynomial : 0))
        product ^= b & 1 ? a : 0;
    return product;
}

/* The product is linear over GF(2), so tables for the low and the high byte of a word give it all. */
static void add_multiple(const network *net, uint8_t *sum, unsigned factor, const uint8_t *term,
                         size_t length) {
    size_t bits = net->bits;
    uint16_t tables[2][256];
    for (size_t half = 0; half < (bits + 7) / 8; half++) {
        tables[half][0] = 0;
        for (size_t bit = 0; bit < 8; bit++) {
            size_t at = 8 * half + bit;
            unsigned image = multiply(net, 1u << at % bits, factor) << (at - at % bits);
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

int is_new(network *net, const uint8_t *coefficients) {
    size_t n = net->n, head = net->head;
    uint8_t *row = memcpy(net->echelon + n * head, coefficients, head), *next = row + head;
    for (size_t i = 0; i < n; i++) {
        uint8_t *kept = net->echelon + i * head;
        if (!symbol(net, row, i)) continue;
        if (!symbol(net, kept, i)) {
            memcpy(kept, row, head);
            return 1;
        }
        add_multiple(net, memset(next, 0, head), symbol(net, kept, i), row, head);
        add_multiple(net, next, symbol(net, row, i), kept, head);
        memcpy(row, next, head);
    }
    return 0;
}

void forget_coefficients(network *net) { memset(net->echelon, 0, net->n * net->head); }

void wrap_sources(const network *net, const uint8_t *payloads, uint8_t *packets) {
    size_t size = net->packet_size - net->head;
    for (size_t i = 0; i < net->n; i++) {
        uint8_t *packet = memset(packets + i * net->packet_size, 0, net->head);
        packet[i * net->bits / 8] = (uint8_t)(1 << i * net->bits % 8);
        memcpy(packet + net->head, payloads + i * size, size);
    }
}

void recode(const network *net, const uint8_t *held, size_t count, uint8_t *packet, uint64_t *random) {
    memset(packet, 0, net->packet_size);
    for (size_t i = 0; i < count; i++)
        add_multiple(net, packet, (unsigned)(next_random(random) >> (64 - net->bits)),
                     held + i * net->packet_size, net->packet_size);
}

/* Above 0, and at most 1. */
static double uniform(uint64_t *random) {
    return (double)((next_random(random) >> 11) + 1) / 9007199254740992.0;
}

/* The number of good bits before the next bad one. */
static double gap(double rate, uint64_t *random) {
    double drawn = uniform(random);
    return rate <= 0 ? INFINITY : rate >= 1 ? 0 : floor(log(drawn) / log1p(-rate));
}

void flip_bits(uint8_t *bytes, size_t count, double rate, uint64_t *random) {
    for (double bit = gap(rate, random); bit < 8.0 * (double)count; bit += 1 + gap(rate, random))
        bytes[(size_t)bit / 8] ^= (uint8_t)(1 << (size_t)bit % 8);
}

void fade(uint8_t *bytes, size_t count, size_t stretches, double mean_db, uint64_t *random) {
    for (size_t stretch = 0; stretch < stretches; stretch++) {
        double ratio = -log(uniform(random)) * pow(10, mean_db / 10);
        double wrong = 1 / (1 + pow(ratio / 0.85, 8));
        for (size_t i = stretch * count / stretches; i < (stretch + 1) * count / stretches; i++)
            if (uniform(random) < wrong) bytes[i] ^= (uint8_t)(1 + next_random(random) % 255);
    }
}
