/* Prints the instructions in use, and the microseconds that a clean coded generation takes with a decode after each packet. */
#include <string.h>
#include <time.h>

#include "must.h"

enum { N = 32, SIZE = 1024, SENT = N + 4, TURNS = 200 };

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e6 + now.tv_nsec / 1e3;
}

int main(void) {
    static uint8_t data[N * SIZE], sources[N * SIZE], out[N * SIZE], heads[SENT][N], payloads[SENT][SIZE];
    skr_codec *codec;
    skr_receiver *receiver;
    must(skr_codec_new(SKR_NETWORK_GF256_11D, N, 0, SIZE, &codec));
    must(skr_receiver_new(codec, &receiver));
    size_t capacity = skr_codec_capacity(codec), len = 0;
    for (size_t i = 0; i < capacity; i++) data[i] = (uint8_t)rand();
    must(skr_codec_encode_numbered(codec, 1, data, capacity, sources, sizeof sources));
    for (int i = 0; i < SENT; i++) {
        must(skr_codec_draw_coefficients(codec, i, N, heads[i], N));
        must(skr_codec_combine(codec, sources, sizeof sources, heads[i], N, payloads[i], SIZE));
    }

    double fastest = 1e9;
    for (int turn = 0; turn < TURNS; turn++) {
        double start = microseconds();
        must(skr_receiver_start(receiver, 1));
        for (int i = 0; i < SENT; i++) {
            must(skr_receiver_add(receiver, heads[i], N, payloads[i], SIZE));
            if (skr_receiver_decode(receiver, out, sizeof out, &len) == SKR_OK) break;
        }
        double time = microseconds() - start;
        if (time < fastest) fastest = time;
    }
    printf("%s %f\n", skr_simd_level(), fastest);
    skr_receiver_free(receiver);
    skr_codec_free(codec);
    return len != capacity || memcmp(out, data, len) != 0;
}
