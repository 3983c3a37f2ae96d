/* A UDP tunnel that repairs lost packets, without making any datagram wait for others.
 *
 *     application -> tunnel send -> a bad link -> tunnel receive -> application
 *
 * The kernel drops a packet that fails UDP's checksum, so bit errors on a real wire reach the tunnel as losses. */
#define _DEFAULT_SOURCE
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "must.h"

/* Where each field of a packet's header starts. All are big-endian. A repair combines the first COUNT datagrams,
 * and has an INDEX among the repairs. A datagram has the COUNT 0. The four SIZES show whether the ends agree. */
enum { GENERATION = 0, INDEX = 8, COUNT = 10, SIZES = 12, CHECK = 20, HEADER = 24 };
enum { DATA, PARITY, GUARD, PAYLOAD };
enum { LONGEST_PACKET = 65507, IN_FLIGHT = 16, SOCKET_BUFFER = 4 << 20 };

static const char help[] =
    "usage: tunnel send|receive LISTEN_PORT TO_PORT [OPTION VALUE]...\n"
    "  --bind ADDRESS  where to listen, IPv4 or IPv6 (127.0.0.1); port 0 picks a free one\n"
    "  --to ADDRESS    where to send (127.0.0.1)\n"
    "  --flush MS      send: send repairs once no datagram has come for this long (20)\n"
    "  --loss SHARE    send: drop this share of the packets (0)\n"
    "  --ber RATE      send: flip each bit with this probability (0), before UDP makes its checksum.\n"
    "                  That is only a demonstration: on a real wire the kernel drops damaged packets\n"
    "  --idle MS       end after so long without a packet (never); Ctrl-C ends it too\n"
    "Both ends must have the same:\n"
    "  --data N        datagrams in a generation (64)\n"
    "  --parity N      its repairs, which combine the datagrams so far (32)\n"
    "  --guard BYTES   check bytes within each packet, against the errors of --ber (0)\n"
    "  --payload BYTES the longest packet, less its header of 24 (1428, for an MTU of 1500)\n";

static double flush_ms = 20, loss, ber, idle_ms = 1e18;
static size_t sizes[4] = {64, 32, 0, 1428};
static unsigned long taken, passed_on, dropped;
static skr_codec *codec;
static uint8_t coefficients[1024];
static struct addrinfo *destination;
static int in, out, has_failed_to_send;
static volatile sig_atomic_t stopped;

static void stop(int signal_number) { stopped = signal_number; }

static void require(int holds, const char *problem) {
    if (holds) return;
    fprintf(stderr, "tunnel: %s\n%s", problem, help);
    exit(2);
}

static double now_ms(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return 1e3 * (double)time.tv_sec + 1e-6 * (double)time.tv_nsec;
}

static void put(uint8_t *bytes, size_t length, uint64_t value) {
    for (; length > 0; value >>= 8) bytes[--length] = (uint8_t)value;
}

static uint64_t get(const uint8_t *bytes, size_t length) {
    return length ? get(bytes, length - 1) << 8 | bytes[length - 1] : 0;
}

/* The front part of a protected header is the header and its check. An MTU has no room for the back part too. */
static void add_check(const uint8_t *header, uint8_t *front) {
    uint8_t back[HEADER];
    must(skr_header_protect(header, CHECK, front, back, HEADER));
}

static void pass_on(const uint8_t *bytes, size_t length) {
    if (sendto(out, bytes, length, 0, destination->ai_addr, destination->ai_addrlen) >= 0) {
        passed_on++;
        return;
    }
    if (!has_failed_to_send) fprintf(stderr, "tunnel: cannot send, so packets are dropped: %s\n", strerror(errno));
    has_failed_to_send = 1, dropped++;
}

static skr_status draw_coefficients(uint64_t number, size_t index, size_t covered) {
    return skr_codec_draw_coefficients(codec, (number & 0xFFFFFFFF) << 16 | index, covered, coefficients, sizes[DATA]);
}

/* ---- The sending end ---- */

static skr_sender *sender;
static uint8_t *payloads;
static uint64_t generation;
/* The generation's datagrams, how many of them no flush has followed, the longest payload, and the repairs. */
static size_t count, unflushed, longest, repairs;

static int happens(double probability) { return rand() < probability * (RAND_MAX + 1.0); }

static void send_packet(size_t index, size_t covered, const uint8_t *payload, size_t used) {
    static uint8_t packet[LONGEST_PACKET];
    put(packet + GENERATION, 8, generation);
    put(packet + INDEX, 2, index);
    put(packet + COUNT, 2, covered);
    for (int i = 0; i < 4; i++) put(packet + SIZES + 2 * i, 2, sizes[i]);
    add_check(packet, packet);
    memcpy(packet + HEADER, payload, used);

    for (size_t bit = 0; ber > 0 && bit < 8 * (HEADER + used); bit++)
        packet[bit / 8] ^= (uint8_t)(happens(ber) << bit % 8);
    if (happens(loss)) dropped++;
    else pass_on(packet, HEADER + used);
}

static void send_repairs(size_t wanted) {
    static uint8_t payload[LONGEST_PACKET];
    for (; wanted > 0; wanted--) {
        must(draw_coefficients(generation, repairs, count));
        must(skr_codec_combine(codec, payloads, sizes[DATA] * sizes[PAYLOAD], coefficients, sizes[DATA], payload,
                               sizes[PAYLOAD]));
        send_packet(repairs++, count, payload, longest);
    }
}

/* Most repairs are spread among the datagrams. The others are for the last ones before a pause, or of a generation. */
static size_t spread(void) { return sizes[PARITY] * 13 / 16; }

static void flush(void) {
    size_t most = sizes[PARITY] - spread(), share = (unflushed * sizes[PARITY] + sizes[DATA] - 1) / sizes[DATA];
    send_repairs(count < sizes[DATA] && share < most ? share : most);
    unflushed = 0;
}

static void on_datagram(const uint8_t *datagram, size_t length) {
    static int has_said;
    size_t used, capacity = skr_codec_datagram_capacity(codec), earlier = unflushed * spread() / sizes[DATA];
    if (length > capacity) {
        if (!has_said)
            fprintf(stderr, "tunnel: dropping a datagram of %zu bytes, and all others that are too long: "
                            "at most %zu fit; see --payload\n", length, capacity);
        has_said = 1, dropped++;
        return;
    }
    if (count == 0) must(skr_sender_start_next(sender, &generation));
    uint8_t *payload = payloads + count * sizes[PAYLOAD];
    must(skr_sender_add(sender, datagram, length, payload, sizes[PAYLOAD], &used));
    if (used > longest) longest = used;
    send_packet(count++, 0, payload, used);
    send_repairs(++unflushed * spread() / sizes[DATA] - earlier);
    if (count == sizes[DATA]) flush(), count = longest = repairs = 0;
}

/* ---- The receiving end ---- */

static skr_inbox *inbox;

static int ends_agree(const uint8_t *packet) {
    static int has_said;
    size_t theirs[4];
    for (int i = 0; i < 4; i++) theirs[i] = (size_t)get(packet + SIZES + 2 * i, 2);
    if (memcmp(theirs, sizes, sizeof sizes) == 0) return 1;
    if (!has_said)
        fprintf(stderr, "tunnel: the ends disagree, so packets are dropped: the sender has --data %zu "
                        "--parity %zu --guard %zu --payload %zu\n",
                theirs[DATA], theirs[PARITY], theirs[GUARD], theirs[PAYLOAD]);
    has_said = 1;
    return 0;
}

static skr_status add_packet(const uint8_t *packet, size_t length) {
    uint64_t number = get(packet + GENERATION, 8);
    size_t index = (size_t)get(packet + INDEX, 2), covered = (size_t)get(packet + COUNT, 2);
    size_t total = covered == sizes[DATA] ? covered : SIZE_MAX; /* Until then, more datagrams may follow. */
    if (covered == 0) return skr_inbox_add_source(inbox, number, total, index, packet + HEADER, length);
    if (draw_coefficients(number, index, covered) != SKR_OK) return SKR_ERR_ARGUMENT;
    return skr_inbox_add(inbox, number, total, coefficients, sizes[DATA], packet + HEADER, length);
}

static void on_packet(const uint8_t *packet, size_t length) {
    static uint8_t datagram[LONGEST_PACKET], checked[HEADER];
    static int strays_in_a_row;
    add_check(packet, checked);
    int is_ours = length >= HEADER && memcmp(packet, checked, HEADER) == 0;
    if (strays_in_a_row < 10 && (strays_in_a_row = is_ours ? 0 : strays_in_a_row + 1) == 10)
        fputs("tunnel: dropping packets without a valid header; is the sender another version?\n", stderr);
    if (!is_ours || !ends_agree(packet) || add_packet(packet, length - HEADER) != SKR_OK) dropped++;
    while (skr_inbox_next_datagram(inbox, datagram, sizeof datagram, &length, NULL, NULL) == SKR_OK)
        pass_on(datagram, length);
}

static void print_repairs(void) {
    uint64_t clean, mended, repaired, lost, too_late, no_room;
    must(skr_inbox_counts(inbox, &clean, &mended, &repaired, &lost));
    printf("datagrams: %llu clean, %llu mended, %llu repaired, %llu lost\n", (unsigned long long)clean,
           (unsigned long long)mended, (unsigned long long)repaired, (unsigned long long)lost);
    must(skr_inbox_dropped_packets(inbox, &too_late, &no_room));
    if (too_late || no_room)
        printf("packets: %llu too late, %llu with no room\n", (unsigned long long)too_late,
               (unsigned long long)no_room);
}

/* ---- Both ---- */

static double number(const char *word, double most) {
    char *end;
    double value = strtod(word, &end);
    require(end != word && !*end && value >= 0 && value <= most, "a number is out of range");
    return value;
}

static size_t whole_number(const char *word, size_t most) {
    double value = number(word, (double)most);
    require(value == (double)(size_t)value, "a number is not whole");
    return (size_t)value;
}

static struct addrinfo *address(const char *host, const char *port) {
    struct addrinfo *found, hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_DGRAM};
    char service[8];
    snprintf(service, sizeof service, "%u", (unsigned)(uint16_t)number(port, 65535));
    require(getaddrinfo(host, service, &hints, &found) == 0, "an address is neither IPv4 nor IPv6");
    return found;
}

/* Gives the address to listen on. */
static struct addrinfo *read_options(int argc, char **argv) {
    const char *bind_to = "127.0.0.1", *send_to = "127.0.0.1";
    require(argc >= 4 && argc % 2 == 0, "an argument is missing");
    for (char **word = argv + 4; *word; word += 2) {
        if (strcmp(*word, "--bind") == 0) bind_to = word[1];
        else if (strcmp(*word, "--to") == 0) send_to = word[1];
        else if (strcmp(*word, "--flush") == 0) flush_ms = number(word[1], 1e9);
        else if (strcmp(*word, "--loss") == 0) loss = number(word[1], 1);
        else if (strcmp(*word, "--ber") == 0) ber = number(word[1], 1);
        else if (strcmp(*word, "--idle") == 0) idle_ms = number(word[1], 1e9);
        else if (strcmp(*word, "--data") == 0) sizes[DATA] = whole_number(word[1], 1024);
        else if (strcmp(*word, "--parity") == 0) sizes[PARITY] = whole_number(word[1], 1024);
        else if (strcmp(*word, "--guard") == 0) sizes[GUARD] = whole_number(word[1], LONGEST_PACKET);
        else if (strcmp(*word, "--payload") == 0) sizes[PAYLOAD] = whole_number(word[1], LONGEST_PACKET - HEADER);
        else require(0, "an option is unknown");
    }
    destination = address(send_to, argv[3]);
    return address(bind_to, argv[2]);
}

static void set_up(int sends) {
    const uint32_t network = SKR_NETWORK_GF256_11D;
    skr_status status = sizes[GUARD] ? skr_codec_new_guarded(network, sizes[DATA], 0, sizes[PAYLOAD], sizes[GUARD], &codec)
                                     : skr_codec_new_with_degree(network, sizes[DATA], 0, sizes[PAYLOAD], 1, &codec);
    if (status == SKR_OK) status = sends ? skr_sender_new(codec, &sender) : skr_inbox_new(codec, IN_FLIGHT, &inbox);
    require(status == SKR_OK, skr_last_error());
    require(!sends || (payloads = calloc(sizes[DATA], sizes[PAYLOAD])), "out of memory");
}

static void listen_on(struct addrinfo *own) {
    union { struct sockaddr any; struct sockaddr_in v4; struct sockaddr_in6 v6; } bound;
    socklen_t size = sizeof bound;
    const int buffer = SOCKET_BUFFER;
    in = socket(own->ai_family, SOCK_DGRAM, 0);
    /* This one is bound to no address, so the system picks one that reaches the destination. */
    out = socket(destination->ai_family, SOCK_DGRAM, 0);
    require(out >= 0 && bind(in, own->ai_addr, own->ai_addrlen) == 0, "cannot listen there");
    /* For bursts. The system may grant less. */
    setsockopt(in, SOL_SOCKET, SO_RCVBUF, &buffer, sizeof buffer);
    setsockopt(out, SOL_SOCKET, SO_SNDBUF, &buffer, sizeof buffer);
    getsockname(in, &bound.any, &size);
    signal(SIGINT, stop);
    signal(SIGTERM, stop);
    printf("listening on port %d\n", ntohs(own->ai_family == AF_INET ? bound.v4.sin_port : bound.v6.sin6_port));
    fflush(stdout);
    freeaddrinfo(own);
}

/* Only Linux tells how many packets did not fit the socket's buffer. */
static void count_overflow(void) {
#ifdef SO_MEMINFO
    enum { DROPS = 8 }; /* SK_MEMINFO_DROPS, from a header that musl lacks. */
    uint32_t counts[DROPS + 1] = {0};
    socklen_t size = sizeof counts;
    getsockopt(in, SOL_SOCKET, SO_MEMINFO, counts, &size);
    if (counts[DROPS])
        fprintf(stderr, "tunnel: the kernel dropped %lu packets on their way in; if they came in bursts, raise "
                        "net.core.rmem_max\n", (unsigned long)counts[DROPS]);
    dropped += counts[DROPS];
#endif
}

int main(int argc, char **argv) {
    static uint8_t buffer[65536];
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], "--help") == 0) return fputs(help, stdout) < 0;
    int sends = argc > 1 && strcmp(argv[1], "send") == 0;
    require(sends || (argc > 1 && strcmp(argv[1], "receive") == 0), "say send or receive");
    struct addrinfo *own = read_options(argc, argv);
    set_up(sends);
    listen_on(own);

    for (double heard = now_ms(); !stopped && now_ms() < heard + idle_ms;) {
        struct pollfd waiting = {.fd = in, .events = POLLIN};
        ssize_t length = poll(&waiting, 1, unflushed ? 1 : 50) > 0 ? recv(in, buffer, sizeof buffer, 0) : -1;
        if (length >= 0) {
            heard = now_ms();
            taken++;
            (sends ? on_datagram : on_packet)(buffer, (size_t)length);
        }
        if (unflushed && now_ms() >= heard + flush_ms) flush();
    }
    if (unflushed) flush();

    count_overflow();
    printf("%lu taken in, %lu passed on, %lu dropped\n", taken, passed_on, dropped);
    if (!sends) print_repairs();
    skr_inbox_free(inbox), skr_sender_free(sender), skr_codec_free(codec);
    freeaddrinfo(destination), free(payloads);
    return has_failed_to_send;
}
