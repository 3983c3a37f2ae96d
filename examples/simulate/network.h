/* A random linear network code over any of skewrank's networks, and the damage that links do. */
#ifndef NETWORK_H
#define NETWORK_H

#include <stddef.h>
#include <stdint.h>

/* A packet is `head` bytes of coefficients and then its payload. */
typedef struct {
    uint32_t polynomial, name;
    size_t bits, n, head, packet_size;
    /* Of the packets that a relay holds. Row i is zero or starts at i. */
    uint8_t *echelon;
} network;

/* For generations of n packets, and the field with this polynomial. Set the packet's size afterwards. */
network network_new(uint32_t polynomial, size_t n);

/* Gives each of n payloads its unit vector. */
void wrap_sources(const network *net, const uint8_t *payloads, uint8_t *packets);

/* Writes a random combination of so many packets. */
void recode(const network *net, const uint8_t *held, size_t count, uint8_t *packet, uint64_t *random);

/* Whether a packet's coefficients are independent of all since `forget_coefficients`. */
int is_new(network *net, const uint8_t *coefficients);
void forget_coefficients(network *net);

/* Flips each bit with this probability. */
void flip_bits(uint8_t *bytes, size_t count, double rate, uint64_t *random);

/* Cuts the bytes into so many stretches, each with a signal-to-noise ratio of its own by Rayleigh's law.
 * As behind a convolutional code, a stretch is ruined below about -1 dB, and clean above about 2 dB. */
void fade(uint8_t *bytes, size_t count, size_t stretches, double mean_db, uint64_t *random);

#endif
