/* Sends a file through a simulated network that recodes, loses and corrupts packets, and compares
 * what plain network decoding makes of it with what skewrank does. */
#define _POSIX_C_SOURCE 200809L
#include <sys/stat.h>
#include <time.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "must.h"

enum { DATA = 24, PARITY = 8, STACK_N = DATA + PARITY, STACK_PAYLOAD = 1024 };
#include "toy_stack.h"

static const char help[] =
    "usage: repair_file INPUT [OUTPUT]\n"
    "Sends INPUT through a simulated network that corrupts packets, and writes the restored file to OUTPUT.\n"
    "- is the standard input or output. The report goes to the standard output, or to the standard error\n"
    "if the file goes there. The exit status is 0 only if every byte was restored.\n";

/* Source -> relay -> relay -> receiver. On each link the sender goes on until BURST packets have
 * got through, and one of those is corrupt. A relay keeps STACK_N of them. */
enum { LINKS = 3, BURST = 36, LOSS_PERCENT = 10 };

typedef struct {
    uint64_t random;
    size_t sent, lost, corrupted;
} network;

/* What one way of decoding delivered. */
typedef struct {
    size_t intact, refused, wrong, wrong_bytes;
} tally;

typedef struct {
    skr_codec *codec;
    skr_receiver *receiver;
    network network;
    tally plain, repaired;
    size_t bytes, generations, removed;
    clock_t encoding, decoding;
} experiment;

static void check_file(int worked, const char *name) {
    if (worked) return;
    perror(name);
    exit(2);
}

static void corrupt(network *net, stack_packet *packet) {
    uint8_t *payload = packet->bytes + STACK_N;
    uint32_t place = stack_random(&net->random);
    switch (net->corrupted++ % 3) {
    case 0: /* one bit */
        payload[place % STACK_PAYLOAD] ^= 0x10;
        break;
    case 1: /* one coefficient */
        packet->bytes[place % STACK_N] ^= 0xFF;
        break;
    default: /* the whole payload */
        for (size_t i = 0; i < STACK_PAYLOAD; i++) payload[i] = (uint8_t)stack_random(&net->random);
    }
}

static void cross_link(network *net, const stack_packet *held, size_t count, stack_packet *arrived) {
    for (size_t delivered = 0; delivered < BURST; net->sent++) {
        if (stack_random(&net->random) % 100 < LOSS_PERCENT)
            net->lost++;
        else
            arrived[delivered++] = stack_recode(&net->random, held, count);
    }
    corrupt(net, &arrived[stack_random(&net->random) % BURST]);
}

/* Returns the BURST packets that reach the receiver. */
static const stack_packet *cross_network(network *net, const uint8_t *payloads) {
    static stack_packet sources[STACK_N], arrived[BURST];
    static stack_relay relay;
    stack_wrap(sources, payloads);
    cross_link(net, sources, STACK_N, arrived);
    for (int link = 1; link < LINKS; link++) {
        stack_relay_reset(&relay);
        for (size_t i = 0; i < BURST; i++) stack_relay_add(&relay, &arrived[i]);
        cross_link(net, relay.held, relay.count, arrived);
    }
    return arrived;
}

/* `got` is NULL if the decoder gave no answer. */
static void compare(tally *result, const uint8_t *sent, const uint8_t *got, size_t length) {
    size_t differences = 0;
    for (size_t i = 0; got && i < length; i++) differences += sent[i] != got[i];
    result->wrong_bytes += differences;
    ++*(!got ? &result->refused : differences ? &result->wrong : &result->intact);
}

/* The code is systematic, so a stack on its own finds the data at the start of the payloads. */
static const uint8_t *decode_plainly(const skr_codec *codec, const stack_packet *packets) {
    static stack_decoder decoder;
    static uint8_t data[DATA * STACK_PAYLOAD];
    size_t used = (skr_codec_capacity(codec) + DATA - 1) / DATA;
    stack_decoder_reset(&decoder);
    for (size_t i = 0; i < BURST; i++) stack_decoder_add(&decoder, &packets[i]);
    for (size_t i = 0; i < DATA; i++) memcpy(data + i * used, decoder.rows[i].bytes + STACK_N, used);
    return decoder.rank == STACK_N ? data : NULL;
}

/* Tries after every packet, as a stack does. */
static const uint8_t *repair(experiment *run, const stack_packet *packets, size_t *length) {
    static uint8_t data[DATA * STACK_PAYLOAD];
    size_t removed;
    skr_status status = SKR_NEED_MORE;
    clock_t start = clock();
    must(skr_receiver_start(run->receiver, run->generations));
    for (size_t i = 0; i < BURST && status == SKR_NEED_MORE; i++) {
        must(skr_receiver_add(run->receiver, packets[i].bytes, STACK_N, packets[i].bytes + STACK_N,
                              STACK_PAYLOAD));
        status = skr_receiver_decode(run->receiver, data, sizeof data, length);
    }
    run->decoding += clock() - start;

    if (status == SKR_NEED_MORE || status == SKR_UNDECODABLE) return NULL;
    must(status);
    must(skr_receiver_damage(run->receiver, NULL, &removed));
    run->removed += removed;
    return data;
}

/* Returns what skewrank made of the data, or NULL. */
static const uint8_t *send_generation(experiment *run, const uint8_t *data, size_t length) {
    static uint8_t payloads[STACK_N * STACK_PAYLOAD];
    size_t repaired_length = 0;
    clock_t start = clock();
    must(skr_codec_encode_numbered(run->codec, run->generations, data, length, payloads,
                                   sizeof payloads));
    run->encoding += clock() - start;

    const stack_packet *packets = cross_network(&run->network, payloads);
    const uint8_t *repaired = repair(run, packets, &repaired_length);
    if (repaired_length != length) repaired = NULL;
    compare(&run->plain, data, decode_plainly(run->codec, packets), length);
    compare(&run->repaired, data, repaired, length);
    run->bytes += length;
    run->generations++;
    return repaired;
}

static double megabytes_per_second(size_t bytes, clock_t ticks) {
    return (double)bytes / 1e6 * CLOCKS_PER_SEC / (double)(ticks > 0 ? ticks : 1);
}

static void report(FILE *to, const experiment *run) {
    const tally *plain = &run->plain, *repaired = &run->repaired;
    fprintf(to, "skewrank %s on the %s path\n", skr_version(), skr_simd_level());
    fprintf(to, "%zu bytes in %zu generations of %d data and %d parity packets\n", run->bytes,
            run->generations, DATA, PARITY);
    fprintf(to, "%d links: %zu packets sent, %zu lost, %zu corrupted\n\n", LINKS, run->network.sent,
            run->network.lost, run->network.corrupted);
    fprintf(to, "%-28s %14s %14s\n", "", "plain decoding", "skewrank");
    fprintf(to, "%-28s %14zu %14zu\n", "generations intact", plain->intact, repaired->intact);
    fprintf(to, "%-28s %14zu %14zu\n", "generations refused", plain->refused, repaired->refused);
    fprintf(to, "%-28s %14zu %14zu\n", "generations silently wrong", plain->wrong, repaired->wrong);
    fprintf(to, "%-28s %14zu %14zu\n", "wrong bytes", plain->wrong_bytes, repaired->wrong_bytes);
    fprintf(to, "%-28s %14s %14zu\n\n", "corrupt packets removed", "-", run->removed);
    fprintf(to, "skewrank encoded at %.0f MB/s and decoded at %.0f MB/s\n",
            megabytes_per_second(run->bytes, run->encoding),
            megabytes_per_second(run->bytes, run->decoding));
}

static void require(int holds, const char *problem) {
    if (holds) return;
    fprintf(stderr, "repair_file: %s\n%s", problem, help);
    exit(2);
}

static int is_standard(const char *name) { return strcmp(name, "-") == 0; }

/* Says whether there is such a file. `-` is the stream. */
static int look_up(const char *name, FILE *stream, struct stat *file) {
    return (is_standard(name) ? fstat(fileno(stream), file) : stat(name, file)) == 0;
}

/* Windows has no inode numbers, so there the output must be a new file. */
static int is_same_file(const struct stat *a, const struct stat *b) { return a->st_dev == b->st_dev && a->st_ino == b->st_ino; }

/* Opening empties a file, so the input is refused by any name. The standard output may have a name too, such as /dev/stdout. */
static FILE *open_output(const char *name, const char *input_name) {
    struct stat input, output, standard;
    if (look_up(name, stdout, &output)) {
        require(!(look_up(input_name, stdin, &input) && S_ISREG(input.st_mode) && is_same_file(&input, &output)),
                "INPUT and OUTPUT must be different files");
        if (look_up("-", stdout, &standard) && is_same_file(&standard, &output)) return stdout;
    }
    FILE *stream = fopen(name, "wb");
    check_file(stream != NULL, name);
    return stream;
}

static size_t read_generation(FILE *input, const char *name, uint8_t *data, size_t capacity) {
    size_t length = fread(data, 1, capacity, input);
    check_file(!ferror(input), name);
    return length;
}

/* Gives the one or two names, and NULL after them. */
static char **read_arguments(int argc, char **argv) {
    int ends_options = argc > 1 && strcmp(argv[1], "--") == 0, names = argc - 1 - ends_options;
    for (char **word = argv + 1; *word && !ends_options; word++) {
        if (strcmp(*word, "--help") == 0 || strcmp(*word, "-h") == 0) exit(fputs(help, stdout) < 0);
        require(**word != '-' || is_standard(*word), "an option is unknown; put -- before names that start with -");
    }
    require(names == 1 || names == 2, "name one or two files");
    return argv + 1 + ends_options;
}

int main(int argc, char **argv) {
    static uint8_t data[DATA * STACK_PAYLOAD];
    static experiment run;
    char **names = read_arguments(argc, argv);
#ifdef _WIN32
    _setmode(0, _O_BINARY), _setmode(1, _O_BINARY);
#endif
    must(skr_codec_new(SKR_NETWORK_GF256_11D, DATA, PARITY, STACK_PAYLOAD, &run.codec));
    must(skr_receiver_new(run.codec, &run.receiver));

    /* The output is only touched once the input has been read from. */
    FILE *input = is_standard(names[0]) ? stdin : fopen(names[0], "rb");
    check_file(input != NULL, names[0]);
    size_t capacity = skr_codec_capacity(run.codec), length = read_generation(input, names[0], data, capacity);
    FILE *output = names[1] ? open_output(names[1], names[0]) : NULL, *messages = output == stdout ? stderr : stdout;

    /* The last generation is the one that is not full, even if it is empty. */
    for (;; length = read_generation(input, names[0], data, capacity)) {
        const uint8_t *repaired = send_generation(&run, data, length);
        if (output && repaired) check_file(fwrite(repaired, 1, length, output) == length, names[1]);
        if (length < capacity) break;
    }

    fclose(input);
    if (output) check_file(fclose(output) == 0, names[1]);
    skr_receiver_free(run.receiver);
    skr_codec_free(run.codec);
    report(messages, &run);
    int restored = run.repaired.intact == run.generations;
    fputs(restored ? "The file was restored byte for byte.\n" : "The file was NOT restored.\n", messages);
    check_file(fflush(messages) == 0, "the report");
    return !restored;
}
