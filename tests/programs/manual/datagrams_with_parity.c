/* The manual's sender of parity, over a lossy link. The last generation is half full. */
#include "datagrams.2.c"
#include "datagrams.3.c"
#include "stream.h"

static uint64_t generation;
static size_t count;

void send_source(size_t index, const uint8_t *payload, size_t length) {
    size_t told = index < DATA ? SIZE_MAX : count;
    if (arrives()) CHECK(on_source(inbox, generation, told, index, payload, length) == SKR_NEED_MORE);
}

int main(void) {
    uint8_t payload[SIZE];
    size_t used;
    skr_codec *plain;
    OK(skr_codec_new(SKR_NETWORK_GF256_11D, DATA, PARITY, SIZE, &plain));
    OK(skr_codec_new_compact(plain, &codec));
    skr_codec_free(plain);
    open_stream();
    for (size_t number = 0; number < DATAGRAMS;) {
        OK(skr_sender_start_next(sender, &generation));
        for (count = 0; count < DATA && number < DATAGRAMS; count++, number++) {
            OK(skr_sender_add(sender, datagram_of(number), length_of(number), payload, SIZE, &used));
            send_source(count, payload, used);
        }
        OK(end_generation(sender));
    }
    close_stream();
    return 0;
}
