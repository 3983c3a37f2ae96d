/* Sends generations of 32 coded packets over a link that flips bits, in the coefficients too, and
 * compares five receivers. The sender goes on until each is done, or gives up after MOST packets.
 *
 *     noisy_link GENERATIONS BIT_ERROR_RATE...
 *
 * Prints the share of the bytes sent that arrived as correct data. */
#include "must.h"

enum { STACK_N = 32, STACK_PAYLOAD = 1020, MOST = 20 * STACK_N, CRC_SIZE = 4 };
#include "toy_stack.h"

typedef struct {
    uint64_t random, generation;
    double bit_error_rate;
    stack_packet sources[STACK_N];
} channel;

typedef struct {
    size_t sent, arrived;
} tally;

static void fill(channel *link, uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) bytes[i] = (uint8_t)stack_random(&link->random);
}

/* Gives the number of bits that were flipped on the way. */
static size_t send_packet(channel *link, stack_packet *packet, tally *result) {
    *packet = stack_recode(&link->random, link->sources, STACK_N);
    result->sent += STACK_PACKET;
    return stack_add_noise(&link->random, packet->bytes, STACK_PACKET, link->bit_error_rate);
}

/* All 32 packets are data. With a CRC, which here misses nothing, damaged packets are dropped. */
static void send_without_skewrank(channel *link, int has_crc, tally *result) {
    static uint8_t data[STACK_N * STACK_PAYLOAD];
    static stack_decoder decoder;
    fill(link, data, sizeof data);
    stack_wrap(link->sources, data);
    stack_decoder_reset(&decoder);
    for (int i = 0; i < MOST && decoder.rank < STACK_N; i++) {
        stack_packet packet;
        size_t flipped = send_packet(link, &packet, result);
        if (has_crc) result->sent += CRC_SIZE;
        if (!has_crc || flipped == 0) stack_decoder_add(&decoder, &packet);
    }
    if (memcmp(decoder.rows, link->sources, sizeof decoder.rows) == 0) result->arrived += sizeof data;
}

static void send_with_skewrank(channel *link, const skr_codec *codec, tally *result) {
    static uint8_t data[STACK_N * STACK_PAYLOAD], got[sizeof data], payloads[sizeof data];
    size_t capacity = skr_codec_capacity(codec), length = 0;
    skr_receiver *receiver;
    fill(link, data, capacity);
    must(skr_codec_encode_numbered(codec, ++link->generation, data, capacity, payloads, sizeof payloads));
    stack_wrap(link->sources, payloads);

    must(skr_receiver_new(codec, &receiver));
    must(skr_receiver_start(receiver, link->generation));
    skr_status status = SKR_NEED_MORE;
    for (int i = 0; i < MOST && (status == SKR_NEED_MORE || status == SKR_UNDECODABLE); i++) {
        stack_packet packet;
        if (status == SKR_UNDECODABLE) must(skr_receiver_start(receiver, link->generation));
        send_packet(link, &packet, result);
        must(skr_receiver_add(receiver, packet.bytes, STACK_N, packet.bytes + STACK_N, STACK_PAYLOAD));
        status = skr_receiver_decode(receiver, got, sizeof got, &length);
    }
    skr_receiver_free(receiver);
    if (status == SKR_NEED_MORE || status == SKR_UNDECODABLE) return;
    must(status);
    if (length != capacity || memcmp(got, data, length) != 0) {
        fputs("skewrank gave wrong data\n", stderr);
        exit(1);
    }
    result->arrived += length;
}

/* All 32 packets are data, and each has the guard that is advised for this link. */
static void send_with_guard(channel *link, tally *result) {
    skr_codec *codec;
    size_t guard;
    skr_status status = skr_guard_for_path(SKR_NETWORK_GF256_11D, STACK_N, 0, STACK_PAYLOAD, 0,
                                           link->bit_error_rate, 0.01, 0, &guard);
    if (status != SKR_OK) return; /* No guard is enough there. */
    must(skr_codec_new_guarded(SKR_NETWORK_GF256_11D, STACK_N, 0, STACK_PAYLOAD, guard, &codec));
    send_with_skewrank(link, codec, result);
    skr_codec_free(codec);
}

static double share(tally result) { return result.sent ? 100.0 * (double)result.arrived / (double)result.sent : 0; }

static double number(const char *word, double least, double most) {
    char *end;
    double value = strtod(word, &end);
    if (end != word && !*end && value >= least && value <= most) return value;
    fputs("usage: noisy_link GENERATIONS BIT_ERROR_RATE..., such as 100 1e-4 1e-3\n", stderr);
    exit(2);
}

int main(int argc, char **argv) {
    static channel link;
    skr_codec *light, *heavy;
    long generations = (long)number(argc > 2 ? argv[1] : "", 1, 1e9);
    for (int i = 2; i < argc; i++) number(argv[i], 0, 1);
    must(skr_codec_new(SKR_NETWORK_GF256_11D, 30, 2, STACK_PAYLOAD, &light));
    must(skr_codec_new(SKR_NETWORK_GF256_11D, 24, 8, STACK_PAYLOAD, &heavy));

    printf("A noisy link: the share of the bytes sent that arrive as data, in %ld generations\n\n",
           generations);
    puts("bit error rate   plain decoding   dropping by CRC   skewrank 30 + 2   skewrank 24 + 8"
         "   skewrank, guard");
    for (int i = 2; i < argc; i++) {
        tally results[5] = {{0, 0}};
        link.bit_error_rate = number(argv[i], 0, 1);
        for (long generation = 0; generation < generations; generation++) {
            send_without_skewrank(&link, 0, &results[0]);
            send_without_skewrank(&link, 1, &results[1]);
            send_with_skewrank(&link, light, &results[2]);
            send_with_skewrank(&link, heavy, &results[3]);
            send_with_guard(&link, &results[4]);
        }
        printf("%-13g", link.bit_error_rate);
        for (int way = 0; way < 5; way++) printf("%16.1f%%%s", share(results[way]), way < 4 ? " " : "\n");
    }
    skr_codec_free(light);
    skr_codec_free(heavy);
    return 0;
}
