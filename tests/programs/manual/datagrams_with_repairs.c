/* The manual's sender of repairs, over a lossy link. The traffic pauses in the middle of a generation. */
#include "datagrams.1.c"
#include "datagrams.3.c"
#include "stream.h"

void send_datagram(uint64_t number, size_t index, const uint8_t *payload, size_t length) {
    if (arrives()) CHECK(on_source(inbox, number, SIZE_MAX, index, payload, length) == SKR_NEED_MORE);
}

/* What a repair brings back is delivered with the next datagram, or at the end. */
void send_repair(uint64_t number, size_t datagrams, uint16_t seed, const uint8_t *payload, size_t length) {
    uint8_t coefficients[DATA];
    OK(skr_codec_draw_coefficients(codec, seed, datagrams, coefficients, DATA));
    if (arrives()) OK(skr_inbox_add(inbox, number, SIZE_MAX, coefficients, DATA, payload, length));
}

int main(void) {
    uint8_t datagram[SIZE];
    size_t length;
    OK(skr_codec_new_with_degree(SKR_NETWORK_GF256_11D, DATA, 0, SIZE, 1, &codec));
    open_stream();
    for (size_t number = 0; number < DATAGRAMS; number++) OK(on_datagram(codec, sender, datagram_of(number), length_of(number)));
    for (int i = 0; i < AFTER; i++) OK(repair(codec));
    while (skr_inbox_next_datagram(inbox, datagram, SIZE, &length, NULL, NULL) == SKR_OK) deliver(datagram, length);
    close_stream();
    return 0;
}
