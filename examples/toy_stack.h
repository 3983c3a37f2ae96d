/* A small random linear network code over GF(256) modulo 0x11D, to stand in for a real stack.
 * It knows nothing of skewrank. A packet is STACK_N coefficients, then STACK_PAYLOAD bytes.
 * Define those two before including this file. Valid as C99 and as C++. */
#ifndef TOY_STACK_H
#define TOY_STACK_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { STACK_PACKET = STACK_N + STACK_PAYLOAD };

typedef struct {
    uint8_t bytes[STACK_PACKET];
} stack_packet;

/* A linear congruential generator: good enough for coefficients and for noise. */
static inline uint32_t stack_random(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(*state >> 32);
}

static inline uint8_t stack_double(uint8_t a) { return (uint8_t)((a << 1) ^ (a & 0x80 ? 0x1D : 0)); }

static inline uint8_t stack_multiply(uint8_t a, uint8_t b) {
    uint8_t product = 0;
    for (int bit = 7; bit >= 0; bit--) product = stack_double(product) ^ (b >> bit & 1 ? a : 0);
    return product;
}

/* The sum of the packets times their factors, by Horner's rule on the factors' bits. */
static inline stack_packet stack_combine(const uint8_t *factors, const stack_packet *packets,
                                         size_t count) {
    stack_packet sum = {{0}};
    for (int bit = 7; bit >= 0; bit--) {
        for (size_t j = 0; j < STACK_PACKET; j++) sum.bytes[j] = stack_double(sum.bytes[j]);
        for (size_t i = 0; i < count; i++)
            if (factors[i] >> bit & 1)
                for (size_t j = 0; j < STACK_PACKET; j++) sum.bytes[j] ^= packets[i].bytes[j];
    }
    return sum;
}

/* Gives each of STACK_N payloads its unit vector. */
static inline void stack_wrap(stack_packet *sources, const uint8_t *payloads) {
    memset(sources, 0, STACK_N * sizeof *sources);
    for (size_t i = 0; i < STACK_N; i++) {
        sources[i].bytes[i] = 1;
        memcpy(sources[i].bytes + STACK_N, payloads + i * STACK_PAYLOAD, STACK_PAYLOAD);
    }
}

/* What a source or a relay sends: a random combination of the up to 256 packets that it holds. */
static inline stack_packet stack_recode(uint64_t *random, const stack_packet *held, size_t count) {
    uint8_t factors[256];
    for (size_t i = 0; i < count; i++) factors[i] = (uint8_t)stack_random(random);
    return stack_combine(factors, held, count);
}

/* Gaussian elimination. Row i is zero, or has its first non-zero coefficient, a one, at i. */
typedef struct {
    stack_packet rows[STACK_N];
    size_t rank;
} stack_decoder;

static inline void stack_decoder_reset(stack_decoder *decoder) {
    memset(decoder, 0, sizeof *decoder);
}

/* Says whether the packet was independent of the others. Once the rank is STACK_N, row i is source
 * packet i, or so the stack believes. */
static inline int stack_decoder_add(stack_decoder *decoder, const stack_packet *packet) {
    uint8_t factors[STACK_N], inverse = 1;
    size_t pivot = STACK_N;
    if (decoder->rank == STACK_N) return 0;

    /* Find the multiples of the rows that clear the coefficients, on the coefficients alone. */
    stack_packet rest = *packet;
    for (size_t i = 0; i < STACK_N; i++) {
        factors[i] = decoder->rows[i].bytes[i] ? rest.bytes[i] : 0;
        for (size_t j = i; j < STACK_N && factors[i]; j++)
            rest.bytes[j] ^= stack_multiply(factors[i], decoder->rows[i].bytes[j]);
        if (rest.bytes[i] && pivot == STACK_N) pivot = i;
    }
    if (pivot == STACK_N) return 0;
    while (stack_multiply(inverse, rest.bytes[pivot]) != 1) inverse++;
    factors[pivot] = 1;
    for (size_t i = 0; i < STACK_N; i++) factors[i] = stack_multiply(inverse, factors[i]);
    decoder->rows[pivot] = *packet;
    decoder->rows[pivot] = stack_combine(factors, decoder->rows, STACK_N);

    if (++decoder->rank < STACK_N) return 1;
    for (size_t i = STACK_N; i-- > 0;)
        decoder->rows[i] = stack_combine(decoder->rows[i].bytes, decoder->rows, STACK_N);
    return 1;
}

/* As the recoders of real stacks do, a relay keeps only independent packets, and so at most STACK_N.
 * A corrupt one among them takes the place of a clean one. Define STACK_RELAY_KEEPS_ALL for a relay
 * that keeps up to 256 of any kind. */
typedef struct {
    stack_packet held[256];
    size_t count;
    stack_decoder decoder;
} stack_relay;

static inline void stack_relay_reset(stack_relay *relay) {
    relay->count = 0;
    stack_decoder_reset(&relay->decoder);
}

static inline void stack_relay_add(stack_relay *relay, const stack_packet *packet) {
#ifdef STACK_RELAY_KEEPS_ALL
    if (relay->count < 256) relay->held[relay->count++] = *packet;
#else
    if (stack_decoder_add(&relay->decoder, packet)) relay->held[relay->count++] = *packet;
#endif
}

/* Flips each bit of these bytes with the given probability, and gives the number flipped. */
static inline size_t stack_add_noise(uint64_t *random, uint8_t *bytes, size_t count, double rate) {
    size_t flipped = 0;
    for (size_t bit = 0; bit < 8 * count; bit++) {
        if (stack_random(random) >= rate * 4294967296.0) continue;
        bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        flipped++;
    }
    return flipped;
}

#endif
