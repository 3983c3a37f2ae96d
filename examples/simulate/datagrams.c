/* Full datagrams over one link with no feedback, repaired by combinations of the datagrams so far, or by parity. */
#include <string.h>

#include "../must.h"
#include "link.h"
#include "simulate.h"

static skr_receiver *receiver;
static size_t size, capacity, count;
static uint8_t *datagrams, *got, *payloads, *packet;
static double sent, delivered;
/* For each number of later datagrams, how many repairs have waited for so many to be sent. */
static size_t *waits;

/* `own` is the index of the datagram that the packet is, if it is one. */
static void send_packet(size_t own) {
    size_t length, index;
    sent++;
    if (!cross(0, packet)) return;
    must(skr_receiver_add(receiver, packet, net.head, packet + net.head, size));
    while (skr_receiver_next_datagram(receiver, got, capacity, &length, &index) == SKR_OK) {
        expect_same(datagrams + index * capacity, capacity, got, length);
        delivered++;
        if (index != own) waits[count - 1 - index]++;
    }
}

static void send_source(size_t index) {
    memset(packet, 0, net.head);
    packet[index * net.bits / 8] = (uint8_t)(1 << index * net.bits % 8);
    memcpy(packet + net.head, payloads + index * size, size);
    send_packet(index);
}

static void send_generation(const skr_codec *codec, skr_sender *sender) {
    size_t k = setting(DATA), spread = setting(REPAIRS) * 13 / 16, repairs = 0, used;
    fill(datagrams, k * capacity, &randomness);
    for (count = 0; count < k;) {
        must(skr_sender_add(sender, datagrams + count * capacity, capacity, payloads + count * size, size, &used));
        send_source(count++);
        for (; repairs < (count < k ? count * spread / k : setting(REPAIRS)); repairs++) {
            combine_sources(codec, payloads, count, packet);
            send_packet(net.n);
        }
    }
    must(skr_sender_finish(sender, payloads, net.n * size));
    for (size_t index = k; index < net.n; index++) send_source(index);
}

static size_t median_wait(void) {
    size_t repairs = 0, wait = 0;
    for (size_t i = 0; i < setting(DATA); i++) repairs += waits[i];
    for (size_t shorter = waits[0]; 2 * shorter < repairs;) shorter += waits[++wait];
    return wait;
}

void measure_datagrams(const skr_codec *codec) {
    skr_sender *sender;
    must(skr_sender_new(codec, &sender));
    must(skr_receiver_new_for_datagrams(codec, &receiver));
    size = net.packet_size - net.head, capacity = skr_codec_datagram_capacity(codec);
    datagrams = allocate(setting(DATA), capacity + 1), got = allocate(capacity, 1), payloads = allocate(net.n, size);
    packet = allocate(1, net.packet_size), waits = allocate(setting(DATA), sizeof *waits);
    sent = delivered = 0;

    size_t generation = 0;
    for (; is_due(generation); generation++) {
        must(skr_sender_start(sender, generation));
        must(skr_receiver_start(receiver, generation));
        send_generation(codec, sender);
    }
    print_share("skewrank", skr_codec_guard_size(codec), delivered * (double)capacity, sent);
    printf(",%.3f,%lu\n", 100 - 100 * delivered / (double)setting(DATA) / (double)generation,
           (unsigned long)median_wait());

    skr_sender_free(sender), skr_receiver_free(receiver);
    free(datagrams), free(got), free(payloads), free(packet), free(waits);
}
