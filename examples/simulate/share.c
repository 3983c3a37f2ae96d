/* How much of a path's capacity arrives as data: with skewrank, with a CRC, and with a Reed-Solomon code on each frame. */
#include <stdio.h>

#include "link.h"
#include "simulate.h"

void print_shares(const char *file) {
    open_links(file);
    const char *more = setting(DATAGRAMS) ? ",lost,median_wait" : setting(RECODE) ? ",slots" : setting(ASK) ? ",round_trips" : "";
    printf("scheme,check_bytes,share%s\n", more);
    /* The rivals are modelled with feedback, which datagrams lack. */
    if (!setting(DATAGRAMS)) measure_rivals();
    size_t guard = setting(GUARD);
    do {
        skr_codec *codec = new_codec(guard);
        fflush(stdout);
        start_again();
        (setting(DATAGRAMS) ? measure_datagrams : measure_generations)(codec);
        skr_codec_free(codec);
    } while ((guard += setting(STEP)) <= setting(TO));
}
