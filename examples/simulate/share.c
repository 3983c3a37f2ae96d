/* How much of a link's capacity arrives as data: with skewrank, with a CRC, and with a Reed-Solomon code on
 * each packet. The last sender goes on until the receiver has decoded, and errors hit the coefficients too. */
#include <string.h>

#include "../must.h"
#include "network.h"
#include "simulate.h"

enum { GUARD, TO, STEP, DATA, PARITY, PAYLOAD, FIELD, UNCODED, LINKS, MEND, ERRORS, FADES, SIGNAL, PATIENCE, GENERATIONS, SEED };
option share_options[] = {
    {"guard", 20, "bytes of a payload that are its guard, or 0"},
    {"to", 0, "try larger guards too, up to this one"},
    {"step", 10, "from one guard to the next"},
    {"data", 32, "data packets, k"},
    {"parity", 0, "parity packets, r"},
    {"payload", 1020, "bytes in a payload (replay: what the coefficients leave of a frame)"},
    {"field", 0x11D, "the network's polynomial in decimal: 3, 7, 19, 285, 69643 or another"},
    {"uncoded", 0, "1 if the source sends its payloads uncoded first"},
    {"links", 1, "links from the source to the receiver; each relay keeps n packets"},
    {"mend", 0, "1 for relays that mend each packet, and drop those that they cannot"},
    {"errors", 0, "bit errors in a million, on each link"},
    {"fades", 0, "stretches of a packet that fade each on its own, on each link"},
    {"signal", 10, "their mean signal-to-noise ratio, in dB"},
    {"patience", 4, "a sender gives a generation up after so many times n packets"},
    {"generations", 200, "generations at each guard"},
    {"seed", 1, "the same seed gives the same shares"},
    {NULL, 0, NULL},
};

static size_t setting(int which) { return (size_t)share_options[which].value; }

enum { CRC_SIZE = 4, LONGEST_WORD = 255, MOST_MENDED = LONGEST_WORD / 2 };

static network net;
static patterns recorded;
static size_t next_frame;
static uint64_t state;
/* What the current sender holds, and what the next relay is gathering. */
static uint8_t *held, *gathered, *packet;
static size_t held_count;

static void start_again(void) { next_frame = 0, state = setting(SEED); }

static void damage(uint8_t *bytes) {
    flip_bits(bytes, net.packet_size, (double)setting(ERRORS) / 1e6, &state);
    fade(bytes, net.packet_size, setting(FADES), (double)setting(SIGNAL), &state);
    if (recorded.count == 0) return;
    const uint8_t *errors = recorded.bytes + next_frame++ % recorded.count * recorded.size;
    for (size_t i = 0; i < recorded.size; i++) bytes[i] ^= errors[i];
}

/* A sender's packet with this number, as it arrives over that link. */
static void send_packet(size_t link, size_t number) {
    if (link == 0 && setting(UNCODED) && number < net.n)
        memcpy(packet, held + number * net.packet_size, net.packet_size);
    else
        recode(&net, held, held_count, packet, &state);
    damage(packet);
}

/* Takes the sources to the last relay. Without a codec they are zeros, and the packets are just their errors. */
static void cross_relays(const skr_codec *codec) {
    held_count = net.n;
    for (size_t link = 0; link + 1 < setting(LINKS); link++) {
        size_t count = 0;
        forget_coefficients(&net);
        for (size_t number = 0; count < net.n && number < setting(PATIENCE) * net.n; number++) {
            send_packet(link, number);
            if (codec && setting(MEND)) {
                skr_status status = skr_codec_mend_packet(codec, packet, net.head, packet + net.head,
                                                          net.packet_size - net.head, NULL);
                if (status == SKR_UNDECODABLE) continue;
                must(status);
            }
            if (!codec || is_new(&net, packet))
                memcpy(gathered + count++ * net.packet_size, packet, net.packet_size);
        }
        memcpy(held, gathered, count * net.packet_size);
        held_count = count;
    }
}

static void print_line(const char *scheme, size_t check_bytes, double data, double packets) {
    printf("%s,%lu,%.2f\n", scheme, (unsigned long)check_bytes,
           100 * data / (packets * (double)net.packet_size));
    fflush(stdout);
}

static skr_codec *new_codec(size_t guard) {
    skr_codec *codec;
    size_t k = setting(DATA), r = setting(PARITY), size = net.packet_size - net.head;
    must(guard ? skr_codec_new_guarded(net.name, k, r, size, guard, &codec)
               : skr_codec_new(net.name, k, r, size, &codec));
    return codec;
}

static void measure_skewrank(size_t guard) {
    skr_codec *codec = new_codec(guard);
    skr_receiver *receiver;
    size_t size = net.packet_size - net.head, capacity = skr_codec_capacity(codec), length = 0;
    uint8_t *data = allocate(capacity, 1), *decoded = allocate(capacity, 1), *payloads = allocate(net.n, size);
    double arrived = 0, sent = 0;
    must(skr_receiver_new(codec, &receiver));
    start_again();
    for (size_t generation = 0; generation < setting(GENERATIONS); generation++) {
        fill(data, capacity, &state);
        must(skr_codec_encode_numbered(codec, generation, data, capacity, payloads, net.n * size));
        wrap_sources(&net, payloads, held);
        cross_relays(codec);
        skr_status status = SKR_UNDECODABLE;
        for (size_t number = 0; status > SKR_OK && number < setting(PATIENCE) * net.n; number++, sent++) {
            if (status == SKR_UNDECODABLE) must(skr_receiver_start(receiver, generation));
            send_packet(setting(LINKS) - 1, number);
            must(skr_receiver_add(receiver, packet, net.head, packet + net.head, size));
            status = skr_receiver_decode(receiver, decoded, capacity, &length);
        }
        if (status > SKR_OK) continue;
        must(status);
        if (length != capacity || memcmp(data, decoded, length) != 0) {
            fputs("skewrank gave wrong data\n", stderr);
            exit(1);
        }
        arrived += (double)length;
    }
    print_line("skewrank", skr_codec_guard_size(codec), arrived, sent);
    skr_receiver_free(receiver), skr_codec_free(codec);
    free(data), free(decoded), free(payloads);
}

/* The rivals are modelled at their best. The CRC misses nothing, and any n packets that pass it give the data.
 * The Reed-Solomon code is interleaved over as few words as hold a packet, and has a CRC inside. */
static size_t words(void) { return (net.packet_size + LONGEST_WORD - 1) / LONGEST_WORD; }

/* The most wrong bytes that one word has, of a packet that is just errors. */
static size_t worst_word(void) {
    size_t worst = 0;
    for (size_t word = 0; word < words(); word++) {
        size_t wrong = 0;
        for (size_t at = word; at < net.packet_size; at += words()) wrong += packet[at] != 0;
        if (wrong > worst) worst = wrong;
    }
    return worst;
}

/* For codes that mend each number of bytes in a word: the packets that were of use, and those that were sent. */
typedef struct {
    double used[MOST_MENDED + 1], sent[MOST_MENDED + 1];
} tally;

static tally over_one_link(void) {
    tally counts = {{0}, {0}};
    size_t packets = recorded.count ? recorded.count : 4 * net.n * setting(GENERATIONS);
    start_again();
    for (size_t number = 0; number < packets; number++) {
        damage(memset(packet, 0, net.packet_size));
        for (size_t mended = 0, worst = worst_word(); mended <= MOST_MENDED; mended++)
            counts.used[mended] += worst <= mended, counts.sent[mended]++;
    }
    return counts;
}

/* The code is linear, so it survives relays that know nothing of it, and their errors add up. */
static tally behind_relays(void) {
    tally counts = {{0}, {0}};
    start_again();
    for (size_t generation = 0; generation < setting(GENERATIONS); generation++) {
        size_t good[MOST_MENDED + 1] = {0};
        memset(held, 0, net.n * net.packet_size);
        cross_relays(NULL);
        for (size_t number = 0; number < setting(PATIENCE) * net.n && good[0] < net.n; number++) {
            send_packet(setting(LINKS) - 1, number);
            for (size_t mended = 0, worst = worst_word(); mended <= MOST_MENDED; mended++)
                if (good[mended] < net.n) good[mended] += worst <= mended, counts.sent[mended]++;
        }
        for (size_t mended = 0; mended <= MOST_MENDED; mended++)
            if (good[mended] == net.n) counts.used[mended] += (double)net.n;
    }
    return counts;
}

static double data_with(const tally *counts, size_t mended) {
    size_t overhead = net.head + CRC_SIZE + 2 * mended * words();
    return overhead < net.packet_size ? counts->used[mended] * (double)(net.packet_size - overhead) : 0;
}

/* Every relay checks the CRC. They mend by the Reed-Solomon code only if they mend by the guard. */
static void measure_rivals(void) {
    tally counts = over_one_link();
    size_t best = 1;
    print_line("crc", CRC_SIZE, data_with(&counts, 0), counts.sent[0]);
    if (setting(LINKS) > 1 && !setting(MEND)) counts = behind_relays();
    for (size_t mended = 1; mended <= MOST_MENDED; mended++)
        if (data_with(&counts, mended) / counts.sent[mended] > data_with(&counts, best) / counts.sent[best])
            best = mended;
    print_line("reed-solomon", CRC_SIZE + 2 * best * words(), data_with(&counts, best), counts.sent[best]);
}

void print_shares(const char *file) {
    net = network_new((uint32_t)setting(FIELD), setting(DATA) + setting(PARITY));
    if (file) recorded = read_patterns(file);
    net.packet_size = file ? recorded.size : net.head + setting(PAYLOAD);
    if (!setting(LINKS) || !setting(STEP) || !setting(PATIENCE) || !setting(GENERATIONS) ||
        (setting(MEND) && !setting(GUARD))) {
        fputs("--links, --step, --patience and --generations must be at least 1, and --mend needs a\n"
              "--guard\n", stderr);
        exit(2);
    }
    if (net.packet_size <= net.head) {
        fputs("the coefficients leave nothing of a packet; use fewer --data packets\n", stderr);
        exit(2);
    }
    skr_codec_free(new_codec(setting(GUARD)));
    held = allocate(net.n, net.packet_size);
    gathered = allocate(net.n, net.packet_size);
    packet = allocate(1, net.packet_size);

    puts("scheme,check_bytes,share");
    measure_rivals();
    size_t guard = setting(GUARD);
    do measure_skewrank(guard);
    while ((guard += setting(STEP)) <= setting(TO));
}
