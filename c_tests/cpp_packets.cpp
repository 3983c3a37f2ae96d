// The C++ header: handles, and every method for packets.
#include <array>

#include "check.hpp"

static_assert(!std::is_copy_constructible<Codec>::value && !std::is_copy_assignable<Inbox>::value &&
                  std::is_nothrow_move_constructible<Receiver>::value &&
                  std::is_nothrow_move_assignable<Sender>::value,
              "handles move, and do not copy");
static_assert(!std::is_constructible<Output, const Bytes &>::value, "constant bytes are no output");

static void handles() {
    CHECK(strcmp(version(), SKR_VERSION_STRING) == 0 && simd_level() == skr_simd_level());
    Codec codec = must(Codec::create(0x11D, 3, 2, 20)), &itself = codec;
    codec = must(Codec::create(0x11B, 4, 1, 25));
    codec = std::move(itself);
    CHECK(codec.network() == SKR_NETWORK_GF256_11B && codec.payload_size() == 25);
    CHECK(codec.data_packets() == 4 && codec.parity_packets() == 1);
}

static void packets() {
    CHECK(must(parity_needed_on(SKR_NETWORK_GF2, 2, 20, 1, 0, 1)) == 2);
    Codec first = must(Codec::create(SKR_NETWORK_GF2, 2, 2, 20));
    const Codec codec = std::move(first);
    CHECK(!first && codec && codec.depth() == 4 && codec.coefficients_size() == 1);
    Bytes data(codec.capacity(), 7), payloads(80), decoded(codec.capacity());
    must(codec.encode_numbered(0, data, payloads));
    CHECK(first.encode_numbered(0, data, payloads).code() == SKR_ERR_NULL);

    Receiver receiver = must(Receiver::create(codec));
    const std::array<std::uint8_t, 1> coefficients = {{1}};
    must(receiver.add(coefficients, Bytes(20, 0xFF)));
    CHECK(receiver.decode(decoded).need_more());
    for (std::size_t index = 1; index < 4; index++)
        must(receiver.add_source(index, {&payloads[20 * index], 20}));
    CHECK(must(receiver.decode(decoded)) == data.size() && decoded == data);
    CHECK(must(receiver.damage()).corrupt == 1);
    must(receiver.start(9));
    CHECK(!receiver.damage());

    CHECK(must(parity_for_path_on(SKR_NETWORK_GF2, 2, 20, 1, 1, 0, 0, 0)) == 3);
    must(codec.encode_numbered(9, data, payloads));
    for (std::size_t index = 0; index < 2; index++)
        must(receiver.add_source(index, {&payloads[20 * index], 20}));
    CHECK(receiver.rank() == 2 && must(receiver.decode(decoded)) == data.size());
    payloads[3] ^= 1;
    CHECK(must(receiver.check_packet(coefficients, {payloads.data(), 20})) == 1);

    CHECK(must(Codec::create_with_degree(SKR_NETWORK_GF16, 120, 8, 1500, 0)).degree() == 135);
    CHECK(must(identify_network(Bytes{0x80, 0x93}, Bytes{2}, Bytes{0x1B, 0x3D})) ==
          SKR_NETWORK_GF256_11B);

    Result<Codec> refused = Codec::create(9, 2, 2, 20);
    CHECK(!refused && !refused.value && strcmp(refused.name(), "SKR_ERR_ARGUMENT") == 0);
    CHECK(strstr(last_error(), "network is 9"));
    skr_receiver_free(receiver.release());
}

static void datagrams() {
    const Codec codec = must(Codec::create(SKR_NETWORK_GF2, 4, 1, 30));
    Sender sender = must(Sender::create(codec));
    Receiver receiver = must(Receiver::create_for_datagrams(codec));
    Bytes payloads(5 * 30), got(codec.datagram_capacity());
    must(sender.start(3));
    must(receiver.start(3));
    CHECK(must(sender.add(Bytes{4, 5}, {payloads.data(), 30})) == 15);
    must(sender.finish(payloads));

    // The datagram is lost. One parity packet and the count make up for it.
    must(receiver.add_source(4, {&payloads[4 * 30], 30}));
    CHECK(receiver.next_datagram(got).need_more() && receiver.missing_datagrams() == 4);
    must(receiver.set_datagram_count(1));
    Datagram next = must(receiver.next_datagram(got));
    CHECK(next.index == 0 && next.length == 2 && got[1] == 5 && receiver.missing_datagrams() == 0);
}

static void relays() {
    const Codec codec = must(Codec::create_guarded(SKR_NETWORK_GF256_11D, 2, 0, 30, 6));
    Receiver relay = must(Receiver::create(codec)), last = must(Receiver::create(codec));
    Bytes data(codec.capacity(), 7), payloads(60), coefficients(2), payload(30), decoded(data.size());
    must(codec.encode_numbered(0, data, payloads));
    CHECK(relay.recode(0, coefficients, payload).need_more());
    for (std::size_t seed = 0; seed < 2; seed++) {
        CHECK(last.packets_wanted() == 2 - seed);
        must(codec.draw_coefficients(seed, 2, coefficients));
        must(codec.combine(payloads, coefficients, payload));
        must(relay.add(coefficients, payload));
        CHECK(relay.sure_rank() == seed + 1);
        must(relay.recode(seed, coefficients, payload));
        must(last.add(coefficients, payload));
    }
    CHECK(must(last.decode(decoded)) == data.size() && decoded == data && last.packets_wanted() == 0);

    Bytes header = {1, 2, 3}, front(6), back(6), longer(7), recovered(3);
    must(header_protect(header, front, back));
    must(header_recover(Bytes(6), back, recovered));
    CHECK(recovered == header && header_protect(header, longer, back).code() == SKR_ERR_ARGUMENT);
}

static void inbox() {
    const Codec codec = must(must(Codec::create(SKR_NETWORK_GF256_11D, 3, 2, 100)).compact());
    Sender sender = must(Sender::create(codec));
    Inbox inbox = must(Inbox::create(codec, 2));
    Bytes payload(100), payloads(5 * 100), datagram(3);
    const std::uint64_t generation = must(sender.start_next());
    must(sender.add(Bytes{1, 2, 3}, payload));
    must(sender.finish(payloads));
    const SenderParity due = must(sender.parity());
    CHECK(due.packets == 1 && due.used == 20);

    must(inbox.add_source(generation, 1, 3, Bytes(&payloads[300], &payloads[300 + due.used])));
    CHECK(must(inbox.next_datagram(datagram)).length == 3 && datagram == (Bytes{1, 2, 3}));
    must(inbox.add(generation, 1, Bytes{1, 0, 0, 0, 0}, payload));
    CHECK(!inbox.next_datagram(datagram) && must(inbox.counts()).repaired == 1);
    must(inbox.add_source(generation + (1u << 31) + 1, 1, 0, payload));
    CHECK(must(inbox.dropped_packets()).too_late == 1 && must(inbox.dropped_packets()).no_room == 0);
}

static void guards() {
    CHECK(must(parity_needed_on(SKR_NETWORK_GF65536, 2, 60, 1, 0, 1)) == 2);
    CHECK(must(parity_for_path_on(SKR_NETWORK_GF65536, 2, 60, 1, 1, 0, 0, 0)) == 3);
    const std::size_t guard = must(guard_for_path(SKR_NETWORK_GF2, 1, 0, 40, 0, 0, 0, SKR_PATH_BURSTS));
    const Codec codec = must(Codec::create_guarded(SKR_NETWORK_GF2, 1, 0, 40, guard));
    Receiver receiver = must(Receiver::create(codec));
    Bytes data(codec.capacity(), 7), coefficients{1}, payload(40), decoded(codec.capacity());
    must(codec.encode_numbered(0, data, payload));
    payload[9] ^= 1;
    must(receiver.add(coefficients, payload));
    CHECK(must(receiver.decode(decoded)) == 24 && decoded == data && codec.guard_size() == 4);
    CHECK(must(receiver.guard_counts()).mended == 1 && must(receiver.guard_counts()).bytes_mended == 1);
    CHECK(must(codec.mend_packet(coefficients, payload)) == 1 && payload[9] == 7);
}

int main() {
    handles();
    packets();
    datagrams();
    relays();
    inbox();
    guards();
}
