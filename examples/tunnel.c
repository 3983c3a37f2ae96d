/* A UDP tunnel that repairs lost packets and bit errors, without making any datagram wait for others.
 *
 *     application -> tunnel send -> a bad link -> tunnel receive -> application
 */
#define _POSIX_C_SOURCE 200809L
#include <arpa/inet.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

#include "must.h"

enum { DATA = 16, PARITY = 8, N = DATA + PARITY, PAYLOAD = 1275, IN_FLIGHT = 8 };

/* A packet's header is its generation's number, its index, and the count of datagrams (255 until
 * that is known). All that comes twice, and a packet whose copies differ is dropped. */
enum { INDEX = 4, COUNT = 5, HALF = 6, HEADER = 2 * HALF, UNKNOWN = 255 };

static const char help[] =
    "usage: tunnel send|receive LISTEN_PORT TO_PORT [OPTION VALUE]...\n"
    "  --bind ADDRESS  where to listen (127.0.0.1); port 0 picks a free one\n"
    "  --to ADDRESS    where to send (127.0.0.1)\n"
    "  --flush MS      send: end a generation this long after its first datagram (20)\n"
    "  --loss SHARE    send: drop this share of the packets (0)\n"
    "  --ber RATE      send: flip each bit with this probability (0)\n"
    "  --idle MS       end after so long without a packet (never); Ctrl-C ends it too\n";

static double flush_ms = 20, loss, ber, idle_ms = 1e18;
static unsigned long taken, passed_on, dropped;
static struct sockaddr_in destination;
static int udp;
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

static void pass_on(const uint8_t *bytes, size_t length) {
    if (sendto(udp, bytes, length, 0, (struct sockaddr *)&destination, sizeof destination) < 0)
        dropped++;
    else
        passed_on++;
}

/* ---- The sending end ---- */

static skr_sender *sender;
static uint32_t generation;
static size_t count;
static double flush_at;

static int happens(double probability) { return rand() < probability * (RAND_MAX + 1.0); }

static void send_packet(size_t index, size_t known_count, const uint8_t *payload, size_t used) {
    uint8_t packet[HEADER + PAYLOAD];
    uint32_t number = htonl(generation);
    memcpy(packet, &number, sizeof number);
    packet[INDEX] = (uint8_t)index;
    packet[COUNT] = (uint8_t)known_count;
    memcpy(packet + HALF, packet, HALF);
    memcpy(packet + HEADER, payload, used);

    for (size_t bit = 0; ber > 0 && bit < 8 * (HEADER + used); bit++)
        packet[bit / 8] ^= (uint8_t)(happens(ber) << bit % 8);
    if (happens(loss))
        dropped++;
    else
        pass_on(packet, HEADER + used);
}

/* The parity carries the count, so the empty places are never sent. */
static void end_generation(void) {
    static uint8_t payloads[N][PAYLOAD];
    must(skr_sender_finish(sender, payloads[0], sizeof payloads));
    for (size_t i = DATA; i < N; i++) send_packet(i, count, payloads[i], PAYLOAD);
    must(skr_sender_start(sender, ++generation));
    count = 0;
}

static void on_datagram(const uint8_t *datagram, size_t length) {
    uint8_t payload[PAYLOAD];
    size_t used;
    if (skr_sender_add(sender, datagram, length, payload, PAYLOAD, &used) != SKR_OK) {
        dropped++; /* It is too long. */
        return;
    }
    if (count == 0) flush_at = now_ms() + flush_ms;
    send_packet(count++, UNKNOWN, payload, used);
    if (count == DATA) end_generation();
}

/* ---- The receiving end ---- */

static skr_receiver *receivers[IN_FLIGHT];
static uint32_t generations[IN_FLIGHT];

static void on_packet(const uint8_t *packet, size_t length) {
    uint8_t datagram[PAYLOAD];
    uint32_t number;
    memcpy(&number, packet, sizeof number);
    number = ntohl(number);
    size_t slot = number % IN_FLIGHT;
    /* A little older is stale. Much older is a sender that has started again. */
    uint32_t age = generations[slot] - number;
    if (length < HEADER || length > HEADER + PAYLOAD || memcmp(packet, packet + HALF, HALF) != 0 ||
        packet[INDEX] >= N || (age > 0 && age <= 8 * IN_FLIGHT)) {
        dropped++;
        return;
    }

    skr_receiver *receiver = receivers[slot];
    if (age != 0) must(skr_receiver_start(receiver, generations[slot] = number));
    if (packet[COUNT] <= DATA) must(skr_receiver_set_datagram_count(receiver, packet[COUNT]));
    must(skr_receiver_add_source(receiver, packet[INDEX], packet + HEADER, length - HEADER));
    while (skr_receiver_next_datagram(receiver, datagram, sizeof datagram, &length, NULL) == SKR_OK)
        pass_on(datagram, length);
}

/* ---- Both ---- */

static double number(const char *word, double most) {
    char *end;
    double value = strtod(word, &end);
    require(end != word && !*end && value >= 0 && value <= most, "a number is out of range");
    return value;
}

static struct sockaddr_in address(const char *host, const char *port) {
    struct sockaddr_in result = {.sin_family = AF_INET};
    result.sin_port = htons((uint16_t)number(port, 65535));
    require(inet_pton(AF_INET, host, &result.sin_addr) == 1, "an address is not IPv4");
    return result;
}

static void set_up(int argc, char **argv) {
    const char *bind_to = "127.0.0.1", *send_to = "127.0.0.1";
    require(argc >= 4 && argc % 2 == 0, "an argument is missing");
    for (char **word = argv + 4; *word; word += 2) {
        if (strcmp(*word, "--bind") == 0) bind_to = word[1];
        else if (strcmp(*word, "--to") == 0) send_to = word[1];
        else if (strcmp(*word, "--flush") == 0) flush_ms = number(word[1], 1e9);
        else if (strcmp(*word, "--loss") == 0) loss = number(word[1], 1);
        else if (strcmp(*word, "--ber") == 0) ber = number(word[1], 1);
        else if (strcmp(*word, "--idle") == 0) idle_ms = number(word[1], 1e9);
        else require(0, "an option is unknown");
    }
    struct sockaddr_in own = address(bind_to, argv[2]);
    socklen_t size = sizeof own;
    destination = address(send_to, argv[3]);
    udp = socket(AF_INET, SOCK_DGRAM, 0);
    require(bind(udp, (struct sockaddr *)&own, size) == 0, "cannot listen there");
    getsockname(udp, (struct sockaddr *)&own, &size);
    printf("listening on port %d\n", ntohs(own.sin_port));
    fflush(stdout);
    signal(SIGINT, stop);
    signal(SIGTERM, stop);
}

int main(int argc, char **argv) {
    static uint8_t buffer[65536];
    skr_codec *codec;
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], "--help") == 0) return fputs(help, stdout) < 0;
    int sends = argc > 1 && strcmp(argv[1], "send") == 0;
    require(sends || (argc > 1 && strcmp(argv[1], "receive") == 0), "say send or receive");
    set_up(argc, argv);
    must(skr_codec_new(SKR_NETWORK_GF256_11D, DATA, PARITY, PAYLOAD, &codec));
    if (sends) must(skr_sender_new(codec, &sender));
    for (int i = 0; !sends && i < IN_FLIGHT; i++)
        must(skr_receiver_new_for_datagrams(codec, &receivers[i]));

    for (double heard = now_ms(); !stopped && now_ms() < heard + idle_ms;) {
        struct pollfd waiting = {.fd = udp, .events = POLLIN};
        ssize_t length = poll(&waiting, 1, count ? 1 : 50) > 0 ? recv(udp, buffer, sizeof buffer, 0) : -1;
        if (length >= 0) {
            heard = now_ms();
            taken++;
            (sends ? on_datagram : on_packet)(buffer, (size_t)length);
        }
        if (count && now_ms() >= flush_at) end_generation();
    }
    if (count) end_generation();

    printf("%lu taken in, %lu passed on, %lu dropped\n", taken, passed_on, dropped);
    for (int i = 0; i < IN_FLIGHT; i++) skr_receiver_free(receivers[i]);
    skr_sender_free(sender);
    skr_codec_free(codec);
    return 0;
}
