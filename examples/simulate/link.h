/* The links of `simulate share` and `simulate replay`: their options, their frames and their damage. */
#ifndef LINK_H
#define LINK_H

#include <skewrank.h>

#include "network.h"

/* The indices of share_options. */
enum {
    GUARD, TO, STEP, DATA, PARITY, PAYLOAD, FIELD, UNCODED, HEADER, SEEDED,
    LINKS, MEND, RECODE, WAIT, ASK, DATAGRAMS, REPAIRS,
    ERRORS, FADES, SIGNAL, LOSS, PATIENCE, GENERATIONS, SEED
};
size_t setting(int which);

/* A frame is a packet between the two parts of a header. With a seed in the header, the coefficients stay behind. */
extern network net;
extern size_t frame_size;
/* All random draws come from here. */
extern uint64_t randomness;

/* Checks the options, and reads the recorded errors if there is a file. */
void open_links(const char *file);
/* Gives the next scheme the same start as the last. */
void start_again(void);
/* The frames that every scheme sees: the whole recording, as many times as the generations take. 0 with no recording. */
size_t frames_to_replay(void);
/* Whether a scheme goes on with this generation. */
int is_due(size_t generation);

/* Does to a frame what that link does, and says whether the frame arrives at all. */
int damage(size_t link, uint8_t *frame);
/* Takes a packet over a link in a frame, and says whether the frame arrives with its header. */
int cross(size_t link, uint8_t *packet);

skr_codec *new_codec(size_t guard);
/* Writes a packet that combines the first so many source payloads, from a seed. */
void combine_sources(const skr_codec *codec, const uint8_t *payloads, size_t count, uint8_t *packet);
/* Ends the program unless the bytes are the same. */
void expect_same(const uint8_t *sent, size_t sent_len, const uint8_t *got, size_t got_len);

/* Starts a line of the CSV, for so many bytes of data in so many frames on each link. */
void print_share(const char *scheme, size_t check_bytes, double data, double frames);

/* Each of these prints the lines of its schemes. */
void measure_rivals(void);
void measure_generations(const skr_codec *codec);
void measure_datagrams(const skr_codec *codec);

#endif
