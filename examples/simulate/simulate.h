/* What the simulator's driver and its families have in common. */
#ifndef SIMULATE_H
#define SIMULATE_H

#include <stddef.h>
#include <stdint.h>

/* A numeric command-line option, with its default until the command line says otherwise. */
typedef struct {
    const char *name;
    uint64_t value;
    const char *help;
} option;

typedef enum { DECODED, FAILED, WRONG, OUTCOMES } outcome;

/* The damage that is always corrected, and the most that ever is. -1 if not even none. */
typedef struct {
    long sure, most;
} radii;

typedef struct {
    const char *name;
    /* What the damage of a trial counts. */
    const char *damage;
    /* The damage goes up in steps of this much, unless the command line says otherwise. */
    uint64_t step;
    /* The last has no name. */
    option *options;
    /* Builds the code from the options. What it allocates lasts as long as the process. */
    radii (*prepare)(void);
    /* All its randomness comes from the state, so the outcome depends on nothing else. */
    outcome (*trial)(size_t damage, uint64_t *random);
} family;

extern const family packets_family, path_family, gabidulin_family, lrs_family, shots_family, gx_family, mv_family;

/* The shares of a link's bytes that arrive as data. Without a file, the options say what the link is. */
extern option share_options[];
void print_shares(const char *file);

/* Frames of equal size, each the bytes that were sent XOR those that were received. */
typedef struct {
    uint8_t *bytes;
    size_t count, size;
} patterns;

/* From a line of hex for each, or the end of the program. "-" is the standard input. */
patterns read_patterns(const char *file);

/* SplitMix64, by Steele, Lea and Flood. */
uint64_t next_random(uint64_t *state);

void fill(uint8_t *bytes, size_t count, uint64_t *random);

/* Fills so many bytes with scalars of GF(q). */
void fill_scalars(uint8_t *bytes, size_t count, uint64_t q, uint64_t *random);

/* Zeroed memory, or the end of the program. */
void *allocate(size_t count, size_t size);

#endif
