#include "link.h"

#include <string.h>

#include "../must.h"
#include "simulate.h"

option share_options[] = {
    {"guard", 20, "bytes of a payload that are its guard, or 0"},
    {"to", 0, "try larger guards too, up to this one"},
    {"step", 10, "from one guard to the next"},
    {"data", 32, "data packets, k"},
    {"parity", 0, "parity packets, r"},
    {"payload", 1020, "bytes in a payload (replay: what the header and the coefficients leave of a frame)"},
    {"field", 0x11D, "the network's polynomial in decimal: 3, 7, 19, 285, 69643 or another"},
    {"uncoded", 0, "1 if the source sends its payloads uncoded first"},
    {"header", 0, "bytes of every scheme's header; skewrank sends two parts, each 3 bytes longer"},
    {"seeded", 0, "1 if a seed in the header replaces the coefficients, on one link"},
    {"links", 1, "links from the source to the receiver; unchanged relays keep n packets"},
    {"mend", 0, "1 for relays that mend each packet, and drop those that they cannot"},
    {"recode", 0, "1 for relays that are receivers, and send what they are sure of; adds the time slots"},
    {"wait", 0, "1 if such relays send nothing until they have decoded"},
    {"ask", 0, "the receiver asks for batches: 1 by skr_receiver_packets_wanted, 2 by its rank; adds the round trips"},
    {"datagrams", 0, "1 for datagrams on one link with no feedback; adds the percent lost and the median wait"},
    {"repairs", 0, "combinations of the datagrams so far, in each generation; 3 in 16 come after the last"},
    {"errors", 0, "bit errors in a million, on each link"},
    {"fades", 0, "stretches of a frame that fade each on its own, on each link"},
    {"signal", 10, "their mean signal-to-noise ratio, in dB"},
    {"loss", 0, "frames in a hundred that each link loses"},
    {"patience", 4, "a sender gives a generation up after so many times n packets"},
    {"generations", 200, "generations at each guard (replay: at least the frames of so many, in whole passes of the file)"},
    {"seed", 1, "the same seed gives the same shares"},
    {NULL, 0, NULL},
};

size_t setting(int which) { return (size_t)share_options[which].value; }

enum { LONGEST_HEADER = 64, HEADER_CHECKS = 3, MOST_LINKS = 64 };

network net;
size_t frame_size;
uint64_t randomness;
static patterns recorded;
static size_t next_frame[MOST_LINKS], part_size, unsent;
static uint8_t *frame;

static void require(int holds, const char *rule) {
    if (holds) return;
    fprintf(stderr, "simulate: %s\n", rule);
    exit(2);
}

static void check_options(void) {
    int has_relays = setting(LINKS) > 1;
    require(setting(STEP) && setting(PATIENCE) && setting(GENERATIONS),
            "--step, --patience and --generations must be at least 1");
    require(setting(LINKS) >= 1 && setting(LINKS) <= MOST_LINKS, "--links must be from 1 to 64");
    require(setting(HEADER) <= LONGEST_HEADER, "--header may be at most 64");
    require(setting(LOSS) <= 100 && setting(ASK) <= 2, "--loss may be at most 100, and --ask at most 2");
    require(!setting(MEND) || setting(GUARD), "--mend needs a --guard");
    require(!setting(RECODE) || !(setting(MEND) || setting(ASK)), "--recode goes with neither --mend nor --ask");
    require(!setting(WAIT) || setting(RECODE), "--wait needs --recode");
    require(!setting(SEEDED) || (setting(HEADER) && !has_relays), "--seeded needs a --header, and one link");
    require(!setting(REPAIRS) || setting(DATAGRAMS), "--repairs needs --datagrams");
    require(!setting(DATAGRAMS) || !(has_relays || setting(RECODE) || setting(ASK)),
            "--datagrams needs one link, and goes with neither --recode nor --ask");
}

void open_links(const char *file) {
    check_options();
    net = network_new((uint32_t)setting(FIELD), setting(DATA) + setting(PARITY));
    part_size = setting(HEADER) ? setting(HEADER) + HEADER_CHECKS : 0;
    unsent = setting(SEEDED) ? net.head : 0;
    size_t overhead = 2 * part_size + net.head - unsent;
    if (file) recorded = read_patterns(file);
    frame_size = file ? recorded.size : overhead + setting(PAYLOAD);
    require(frame_size > overhead, "the header and the coefficients leave nothing of a frame; use fewer --data packets");
    net.packet_size = net.head + frame_size - overhead;
    skr_codec_free(new_codec(setting(GUARD)));
    frame = allocate(frame_size, 1);
}

/* Each link replays the recording in order, from a place of its own. */
void start_again(void) {
    randomness = setting(SEED);
    for (size_t link = 0; link < setting(LINKS); link++) next_frame[link] = link * recorded.count / setting(LINKS);
}

size_t frames_to_replay(void) {
    size_t least = setting(GENERATIONS) * net.n;
    return recorded.count ? (least + recorded.count - 1) / recorded.count * recorded.count : 0;
}

/* The first link starts at frame 0, and carries some frames of every generation. */
int is_due(size_t generation) { return recorded.count ? next_frame[0] < frames_to_replay() : generation < setting(GENERATIONS); }

int damage(size_t link, uint8_t *bytes) {
    flip_bits(bytes, frame_size, (double)setting(ERRORS) / 1e6, &randomness);
    fade(bytes, frame_size, setting(FADES), (double)setting(SIGNAL), &randomness);
    if (recorded.count) {
        const uint8_t *errors = recorded.bytes + next_frame[link]++ % recorded.count * frame_size;
        for (size_t i = 0; i < frame_size; i++) bytes[i] ^= errors[i];
    }
    return !setting(LOSS) || next_random(&randomness) % 100 >= setting(LOSS);
}

/* What a header says does not change its fate, so any bytes stand for the numbers and the seed. */
int cross(size_t link, uint8_t *packet) {
    uint8_t sent[LONGEST_HEADER], got[LONGEST_HEADER], *back = frame + frame_size - part_size;
    size_t length = setting(HEADER);
    fill(sent, length, &randomness);
    if (length) must(skr_header_protect(sent, length, frame, back, part_size));
    memcpy(frame + part_size, packet + unsent, net.packet_size - unsent);
    int arrives = damage(link, frame);
    memcpy(packet + unsent, frame + part_size, net.packet_size - unsent);
    if (!arrives || !length) return arrives;
    return skr_header_recover(frame, back, part_size, got, length) == SKR_OK && memcmp(sent, got, length) == 0;
}

skr_codec *new_codec(size_t guard) {
    skr_codec *codec;
    size_t k = setting(DATA), r = setting(PARITY), size = net.packet_size - net.head;
    must(guard ? skr_codec_new_guarded(net.name, k, r, size, guard, &codec)
               : skr_codec_new(net.name, k, r, size, &codec));
    return codec;
}

void combine_sources(const skr_codec *codec, const uint8_t *payloads, size_t count, uint8_t *packet) {
    size_t size = net.packet_size - net.head;
    must(skr_codec_draw_coefficients(codec, next_random(&randomness), count, packet, net.head));
    must(skr_codec_combine(codec, payloads, net.n * size, packet, net.head, packet + net.head, size));
}

void expect_same(const uint8_t *sent, size_t sent_len, const uint8_t *got, size_t got_len) {
    if (sent_len == got_len && memcmp(sent, got, sent_len) == 0) return;
    fputs("skewrank gave wrong data\n", stderr);
    exit(1);
}

void print_share(const char *scheme, size_t check_bytes, double data, double frames) {
    printf("%s,%lu,%.2f", scheme, (unsigned long)check_bytes, 100 * data / (frames * (double)frame_size));
}
