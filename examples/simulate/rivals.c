/* What a user would do instead, modelled at its best. A CRC misses nothing, and any n packets that pass it give the
 * data. A Reed-Solomon code is interleaved over as few words as hold a frame, and has a CRC inside. Both cover the header. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "link.h"
#include "simulate.h"

enum { CRC_SIZE = 4, LONGEST_WORD = 255, MOST_MENDED = LONGEST_WORD / 2 };

/* For codes that mend each number of bytes in a word: the frames that were of use, and the frames sent on a link. */
typedef struct {
    double used[MOST_MENDED + 1], sent[MOST_MENDED + 1];
} tally;

static size_t words(void) { return (frame_size + LONGEST_WORD - 1) / LONGEST_WORD; }

/* The most wrong bytes that one word has, of a frame that is just errors. */
static size_t worst_word(const uint8_t *frame) {
    size_t worst = 0;
    for (size_t word = 0; word < words(); word++) {
        size_t wrong = 0;
        for (size_t at = word; at < frame_size; at += words()) wrong += frame[at] != 0;
        if (wrong > worst) worst = wrong;
    }
    return worst;
}

/* Every relay checks or mends, so all links fare as one does. */
static tally on_each_hop(uint8_t *frame) {
    tally counts = {{0}, {0}};
    size_t frames = frames_to_replay() ? frames_to_replay() : 4 * net.n * setting(GENERATIONS);
    start_again();
    for (size_t number = 0; number < frames; number++) {
        int arrives = damage(0, memset(frame, 0, frame_size));
        for (size_t mended = 0, worst = worst_word(frame); mended <= MOST_MENDED; mended++)
            counts.used[mended] += arrives && worst <= mended, counts.sent[mended]++;
    }
    return counts;
}

/* The code is linear, so it survives relays that know nothing of it, and their errors add up. Its frames are mixed whole. */
static tally end_to_end(uint8_t *frame) {
    tally counts = {{0}, {0}};
    network frames = net;
    frames.packet_size = frame_size + frame_size % 2;
    size_t last = setting(LINKS) - 1, patience = setting(PATIENCE) * net.n;
    uint8_t *held = allocate(net.n, frames.packet_size), *gathered = allocate(net.n, frames.packet_size);
    start_again();
    for (size_t generation = 0; is_due(generation); generation++) {
        size_t good[MOST_MENDED + 1] = {0}, count = 0, earlier = 0;
        for (size_t link = 0; link < last; link++) {
            size_t kept = 0;
            for (size_t number = 0; kept < net.n && number < patience; number++, earlier++) {
                recode(&frames, held, count, frame, &randomness);
                if (damage(link, frame)) memcpy(gathered + kept++ * frames.packet_size, frame, frames.packet_size);
            }
            memcpy(held, gathered, (count = kept) * frames.packet_size);
        }
        for (size_t number = 0; number < patience && good[0] < net.n; number++) {
            recode(&frames, held, count, frame, &randomness);
            int arrives = damage(last, frame);
            for (size_t mended = 0, worst = worst_word(frame); mended <= MOST_MENDED; mended++)
                if (good[mended] < net.n) good[mended] += arrives && worst <= mended, counts.sent[mended]++;
        }
        for (size_t mended = 0; mended <= MOST_MENDED; mended++) {
            counts.sent[mended] += (double)earlier;
            if (good[mended] == net.n && count == net.n) counts.used[mended] += (double)net.n;
        }
    }
    for (size_t mended = 0; mended <= MOST_MENDED; mended++) counts.sent[mended] /= (double)setting(LINKS);
    free(held), free(gathered);
    return counts;
}

static size_t check_bytes(size_t mended) { return CRC_SIZE + 2 * mended * words(); }

static double data_with(const tally *counts, size_t mended) {
    size_t overhead = setting(HEADER) + (setting(SEEDED) ? 0 : net.head) + check_bytes(mended);
    return overhead < frame_size ? counts->used[mended] * (double)(frame_size - overhead) : 0;
}

/* Prints the best of the codes that mend from `fewest` to `most` bytes in a word. */
static void print_best(const char *scheme, const tally *counts, size_t fewest, size_t most) {
    size_t best = fewest;
    for (size_t mended = fewest; mended <= most; mended++)
        if (data_with(counts, mended) / counts->sent[mended] > data_with(counts, best) / counts->sent[best])
            best = mended;
    print_share(scheme, check_bytes(best), data_with(counts, best), counts->sent[best]);
    puts(setting(RECODE) || setting(ASK) ? "," : "");
}

void measure_rivals(void) {
    uint8_t *frame = allocate(frame_size + 1, 1);
    tally counts = on_each_hop(frame);
    print_best("crc", &counts, 0, 0);
    print_best("reed-solomon", &counts, 1, MOST_MENDED);
    if (setting(LINKS) > 1 && !setting(MEND) && !setting(RECODE)) {
        counts = end_to_end(frame);
        print_best("reed-solomon-end-to-end", &counts, 1, MOST_MENDED);
    }
    free(frame);
}
