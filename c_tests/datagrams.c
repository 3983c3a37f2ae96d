/* Datagrams: a short generation at a receiver, and a stream at an inbox. */
#include "check.h"

enum { DATA = 4, PARITY = 2, N = DATA + PARITY, SIZE = 60 };
static const char *const texts[DATA] = {"one", "two", "the third datagram", ""};

static skr_codec *codec;
static skr_sender *sender;
static uint8_t payloads[N][SIZE], got[SIZE];

/* Gives the generation's number. */
static uint64_t send_generation(size_t count) {
    uint64_t generation;
    size_t used;
    OK(skr_sender_start_next(sender, &generation));
    for (size_t i = 0; i < count; i++) {
        OK(skr_sender_add(sender, (const uint8_t *)texts[i], strlen(texts[i]), payloads[i], SIZE, &used));
        CHECK(used == strlen(texts[i]) + SIZE - skr_codec_datagram_capacity(codec));
    }
    OK(skr_sender_finish(sender, payloads[0], sizeof payloads));
    return generation;
}

static int is_text(size_t index, size_t length) { return length == strlen(texts[index]) && memcmp(got, texts[index], length) == 0; }

/* The only datagram is lost. One short parity packet and the count make up for it. */
static void a_short_generation(void) {
    skr_receiver *receiver;
    size_t packets, used, length, index;
    OK(skr_receiver_new_for_datagrams(codec, &receiver));
    OK(skr_receiver_start(receiver, send_generation(1)));
    OK(skr_sender_parity(sender, &packets, &used));
    CHECK(packets == 1 && used == 30 && is_all(payloads[DATA] + used, SIZE - used, 0));
    OK(skr_receiver_add_source(receiver, DATA, payloads[DATA], used));
    CHECK(skr_receiver_next_datagram(receiver, got, SIZE, &length, &index) == SKR_NEED_MORE);
    CHECK(skr_receiver_missing_datagrams(receiver) == DATA);
    OK(skr_receiver_set_datagram_count(receiver, 1));
    OK(skr_receiver_next_datagram(receiver, got, SIZE, &length, &index));
    CHECK(index == 0 && is_text(0, length) && skr_receiver_missing_datagrams(receiver) == 0);
    skr_receiver_free(receiver);
}

/* Each generation loses a datagram, and has every other packet twice: by its index, and by its unit vector. */
static void a_stream(void) {
    skr_inbox *inbox;
    uint64_t generation = 0, from, clean, mended, repaired, lost, too_late, no_room;
    size_t length, index;
    OK(skr_inbox_new(codec, 2, &inbox));
    for (size_t missing = 0; missing < DATA; missing++) {
        int times_given[DATA] = {0};
        generation = send_generation(DATA);
        for (size_t i = 0; i < N; i++) {
            uint8_t coefficients[N] = {0};
            coefficients[i] = 1;
            if (i == missing) continue;
            OK(skr_inbox_add_source(inbox, generation, DATA, i, payloads[i], SIZE));
            OK(skr_inbox_add(inbox, generation, DATA, coefficients, N, payloads[i], SIZE));
            for (; skr_inbox_next_datagram(inbox, got, SIZE, &length, &from, &index) == SKR_OK; times_given[index]++)
                CHECK(from == generation && is_text(index, length));
        }
        for (size_t i = 0; i < DATA; i++) CHECK(times_given[i] == 1);
    }
    OK(skr_inbox_counts(inbox, &clean, &mended, &repaired, &lost));
    CHECK(clean == DATA * (DATA - 1) && mended == 0 && repaired == DATA && lost == 0);

    /* The lower half of a number wraps round, so this one is 2000 generations behind. */
    OK(skr_inbox_add_source(inbox, generation >> 32 << 32 | (uint32_t)(generation - 2000), DATA, 0, payloads[0], SIZE));
    OK(skr_inbox_dropped_packets(inbox, &too_late, &no_room));
    CHECK(too_late == 1 && no_room == 0);
    skr_inbox_free(inbox);
}

int main(void) {
    skr_codec *plain;
    OK(skr_codec_new(SKR_NETWORK_GF256_11D, DATA, PARITY, SIZE, &plain));
    OK(skr_codec_new_compact(plain, &codec));
    OK(skr_sender_new(codec, &sender));
    a_short_generation();
    a_stream();
    skr_sender_free(sender), skr_codec_free(codec), skr_codec_free(plain);
    return 0;
}
