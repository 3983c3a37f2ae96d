/* Whole generations over a path of links. Each sender goes on until the next node has all that it can use. */
#include <string.h>

#include "../must.h"
#include "link.h"
#include "simulate.h"

/* The node at the end of a link. */
typedef struct {
    skr_receiver *receiver;
    int has_decoded;
    /* The packets that were sent on its link in this generation. */
    size_t sent;
} node;

static const skr_codec *codec;
static node *nodes;
static size_t size, capacity;
static uint8_t *data, *decoded, *payloads, *packet;
/* What the latest sender that is no receiver holds, and what the next such relay is gathering. */
static uint8_t *held, *gathered;
static size_t held_count;
static double slots, round_trips;

static size_t patience(void) { return setting(PATIENCE) * net.n; }

/* Writes the next packet of the sender on that link, and says whether the packet arrives. */
static int send_packet(size_t link) {
    size_t number = nodes[link].sent++;
    if (link > 0 && setting(RECODE))
        must(skr_receiver_recode(nodes[link - 1].receiver, next_random(&randomness), packet, net.head,
                                 packet + net.head, size));
    else if (link == 0 && setting(UNCODED) && number < net.n)
        memcpy(packet, held + number * net.packet_size, net.packet_size);
    else if (setting(SEEDED))
        combine_sources(codec, payloads, net.n, packet);
    else
        recode(&net, held, held_count, packet, &randomness);
    return cross(link, packet);
}

/* A relay of a plain stack keeps the first n packets that look independent. */
static void fill_relay(size_t link) {
    size_t count = 0;
    forget_coefficients(&net);
    while (count < net.n && nodes[link].sent < patience()) {
        if (!send_packet(link)) continue;
        if (setting(MEND) && skr_codec_mend_packet(codec, packet, net.head, packet + net.head, size, NULL) != SKR_OK)
            continue;
        if (is_new(&net, packet)) memcpy(gathered + count++ * net.packet_size, packet, net.packet_size);
    }
    memcpy(held, gathered, count * net.packet_size);
    held_count = count;
}

static void send_to_receiver(size_t link, uint64_t generation) {
    node *next = &nodes[link];
    size_t length;
    if (!send_packet(link)) return;
    must(skr_receiver_add(next->receiver, packet, net.head, packet + net.head, size));
    skr_status status = skr_receiver_decode(next->receiver, decoded, capacity, &length);
    if (status == SKR_UNDECODABLE) must(skr_receiver_start(next->receiver, generation));
    if (status > SKR_OK) return;
    must(status);
    expect_same(data, capacity, decoded, length);
    next->has_decoded = 1;
}

static int has_something_to_send(size_t link) {
    if (nodes[link].has_decoded || nodes[link].sent >= patience()) return 0;
    if (link == 0 || !setting(RECODE) || nodes[link - 1].has_decoded) return 1;
    return !setting(WAIT) && nodes[link].sent < skr_receiver_sure_rank(nodes[link - 1].receiver);
}

/* In each time slot, each link from the first on carries at most one packet, which can go on in the next slot. */
static void run_slots(size_t first, uint64_t generation) {
    for (int is_busy = 1; is_busy && !nodes[setting(LINKS) - 1].has_decoded; slots += is_busy) {
        is_busy = 0;
        for (size_t link = setting(LINKS); link-- > first;)
            if (has_something_to_send(link)) send_to_receiver(link, generation), is_busy = 1;
    }
}

/* The sender sends all that is asked for, even if the receiver decodes on the way. */
static void run_batches(size_t link, uint64_t generation) {
    for (const node *next = &nodes[link]; has_something_to_send(link); round_trips++) {
        size_t rank = skr_receiver_rank(next->receiver), by_rank = rank < setting(DATA) ? setting(DATA) - rank : 1;
        for (size_t left = setting(ASK) == 1 ? skr_receiver_packets_wanted(next->receiver) : by_rank; left > 0; left--)
            send_to_receiver(link, generation);
    }
}

/* Says whether the generation arrives. */
static int carry(uint64_t generation) {
    size_t plain_relays = setting(RECODE) ? 0 : setting(LINKS) - 1;
    fill(data, capacity, &randomness);
    must(skr_codec_encode_numbered(codec, generation, data, capacity, payloads, net.n * size));
    wrap_sources(&net, payloads, held);
    held_count = net.n;
    for (size_t link = 0; link < setting(LINKS); link++) {
        must(skr_receiver_start(nodes[link].receiver, generation));
        nodes[link].has_decoded = 0, nodes[link].sent = 0;
    }
    for (size_t link = 0; link < plain_relays; link++) fill_relay(link);
    (setting(ASK) ? run_batches : run_slots)(plain_relays, generation);
    return nodes[setting(LINKS) - 1].has_decoded;
}

void measure_generations(const skr_codec *chosen) {
    double arrived = 0, sent = 0;
    size_t generation = 0;
    codec = chosen, size = net.packet_size - net.head, capacity = skr_codec_capacity(codec);
    data = allocate(capacity, 1), decoded = allocate(capacity, 1), payloads = allocate(net.n, size);
    held = allocate(net.n, net.packet_size), gathered = allocate(net.n, net.packet_size);
    packet = allocate(1, net.packet_size), nodes = allocate(setting(LINKS), sizeof *nodes);
    for (size_t link = 0; link < setting(LINKS); link++) must(skr_receiver_new(codec, &nodes[link].receiver));
    slots = round_trips = 0;

    for (; is_due(generation); generation++) {
        if (carry(generation)) arrived += (double)capacity;
        for (size_t link = 0; link < setting(LINKS); link++) sent += (double)nodes[link].sent;
    }
    print_share("skewrank", skr_codec_guard_size(codec), arrived, sent / (double)setting(LINKS));
    if (setting(RECODE) || setting(ASK)) printf(",%.2f", (setting(ASK) ? round_trips : slots) / (double)generation);
    puts("");

    for (size_t link = 0; link < setting(LINKS); link++) skr_receiver_free(nodes[link].receiver);
    free(data), free(decoded), free(payloads), free(held), free(gathered), free(packet), free(nodes);
}
