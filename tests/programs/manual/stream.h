/* A stream of datagrams of many lengths, which must all come out of an inbox once. */
#include "check.h"

enum { DATAGRAMS = 200 };
static int deliveries[DATAGRAMS];
static skr_codec *codec;
static skr_sender *sender;
static skr_inbox *inbox;

/* Every byte of a datagram is its number. */
static size_t length_of(size_t number) { return 1 + number * 577 % 1400; }

static const uint8_t *datagram_of(size_t number) {
    static uint8_t datagram[1400];
    return memset(datagram, (int)number, length_of(number));
}

void deliver(const uint8_t *datagram, size_t length) {
    CHECK(datagram[0] < DATAGRAMS && length == length_of(datagram[0]) && is_all(datagram, length, datagram[0]));
    deliveries[datagram[0]]++;
}

/* The link loses one packet in five. */
static int arrives(void) {
    static unsigned packets;
    return ++packets % 5 != 0;
}

static void open_stream(void) {
    OK(skr_sender_new(codec, &sender));
    OK(skr_inbox_new(codec, 4, &inbox));
}

static void close_stream(void) {
    for (size_t number = 0; number < DATAGRAMS; number++) CHECK(deliveries[number] == 1);
    skr_inbox_free(inbox), skr_sender_free(sender), skr_codec_free(codec);
}
