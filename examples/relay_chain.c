/* Carries a file through two relays on fading links, with the library alone.
 *
 *     relay_chain < INPUT > OUTPUT
 *
 * A frame is the front of a header, the coefficients, the payload, and the back of the header. */
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "must.h"

enum { N = 32, SIZE = 1020, GUARD = 20, PART = 11, FRAME = PART + N + SIZE + PART, LINKS = 3 };

/* The node at the end of each link: two relays, and then the destination. */
static struct { skr_receiver *receiver; int has_decoded; size_t sent; } nodes[LINKS];
static uint8_t frame[FRAME], *const coefficients = frame + PART, *const payload = frame + PART + N;
static uint8_t data[N * SIZE], payloads[N * SIZE];
static uint64_t generation, frames, damaged;
static size_t length;

/* Each eighth of a frame fades on its own, one time in ten. */
static void fade(void) {
    int has_faded = 0;
    for (int eighth = 0; eighth < 8; eighth++) {
        if (rand() % 10) continue;
        for (int i = eighth * FRAME / 8; i < (eighth + 1) * FRAME / 8; i++) frame[i] = (uint8_t)rand();
        has_faded = 1;
    }
    damaged += (uint64_t)has_faded;
}

/* The source combines its payloads. A relay sends no more than it is sure of, until it has decoded. */
static int fill_frame(const skr_codec *codec, int link) {
    if (link == 0) {
        must(skr_codec_draw_coefficients(codec, frames, N, coefficients, N));
        must(skr_codec_combine(codec, payloads, sizeof payloads, coefficients, N, payload, SIZE));
    } else {
        skr_receiver *relay = nodes[link - 1].receiver;
        if (!nodes[link - 1].has_decoded && nodes[link].sent >= skr_receiver_sure_rank(relay)) return 0;
        must(skr_receiver_recode(relay, frames, coefficients, N, payload, SIZE));
    }
    /* A real stack would fix the byte order of its header. */
    must(skr_header_protect((const uint8_t *)&generation, sizeof generation, frame, payload + SIZE, PART));
    nodes[link].sent++, frames++;
    return 1;
}

static void receive_frame(int link) {
    uint64_t number;
    if (skr_header_recover(frame, payload + SIZE, PART, (uint8_t *)&number, sizeof number) != SKR_OK) return;
    if (number != generation) return;
    must(skr_receiver_add(nodes[link].receiver, coefficients, N, payload, SIZE));
    nodes[link].has_decoded = skr_receiver_decode(nodes[link].receiver, data, sizeof data, &length) == SKR_OK;
}

int main(void) {
    skr_codec *codec;
    double bytes = 0;
#ifdef _WIN32
    _setmode(0, _O_BINARY), _setmode(1, _O_BINARY);
#endif
    must(skr_codec_new_guarded(SKR_NETWORK_GF256_11D, N, 0, SIZE, GUARD, &codec));
    for (int link = 0; link < LINKS; link++) must(skr_receiver_new(codec, &nodes[link].receiver));

    for (; (length = fread(data, 1, skr_codec_capacity(codec), stdin)) > 0; generation++) {
        must(skr_codec_encode_numbered(codec, generation, data, length, payloads, sizeof payloads));
        memset(data, 0, sizeof data);
        for (int link = 0; link < LINKS; link++) {
            must(skr_receiver_start(nodes[link].receiver, generation));
            nodes[link].has_decoded = 0, nodes[link].sent = 0;
        }
        while (!nodes[LINKS - 1].has_decoded)
            for (int link = 0; link < LINKS; link++)
                if (!nodes[link].has_decoded && fill_frame(codec, link)) fade(), receive_frame(link);
        bytes += (double)fwrite(data, 1, length, stdout);
    }

    for (int link = 0; link < LINKS; link++) skr_receiver_free(nodes[link].receiver);
    skr_codec_free(codec);
    if (ferror(stdin) || fflush(stdout) || ferror(stdout)) return perror("relay_chain"), 1;
    fprintf(stderr, "%.0f bytes crossed two relays. Of %.0f frames, %.0f had faded; %.1f%% of the bytes sent were data\n",
            bytes, (double)frames, (double)damaged, frames ? 100 * bytes * LINKS / FRAME / (double)frames : 0);
    return 0;
}
