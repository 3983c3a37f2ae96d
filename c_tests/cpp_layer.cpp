// Every method of the C++ header. Built with -fno-exceptions.
#include <skewrank.hpp>

#include <array>
#include <vector>

#include "check.h"

using namespace skewrank;
using Bytes = std::vector<std::uint8_t>;

static_assert(!std::is_copy_constructible<Codec>::value && !std::is_copy_assignable<Poly>::value &&
                  std::is_nothrow_move_constructible<Receiver>::value &&
                  std::is_nothrow_move_assignable<Matrix>::value,
              "handles move, and do not copy");
static_assert(!std::is_constructible<Output, const Bytes &>::value, "constant bytes are no output");

template <class T> static T must(Result<T> result) {
    CHECK(result.code() == SKR_OK);
    return std::move(result.value);
}

static void must(Status status) { CHECK(status.code() == SKR_OK); }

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

static void algebra() {
    const std::uint32_t modulus[] = {1, 1, 0, 1};
    const Field field = must(Field::create(2, 0, modulus));
    const Ring ring = must(Ring::create(field, 1));
    const Poly x = must(Poly::create(ring, Bytes{0, 1})), y = must(Poly::create(ring, Bytes{2}));
    Bytes out(2), square(1);
    must(must(must(x.mul(y)).add(y)).coefficients(out));
    CHECK(out == (Bytes{2, 4}));
    must(x.evaluate(Bytes{3, 0}, out));
    must(field.mul(Bytes{3}, Bytes{3}, square));
    CHECK(out[0] == 5 && square[0] == 5 && must(field.rank(Bytes{1, 2, 3})) == 2);

    Matrix matrix = must(Matrix::create(ring, 2, 1));
    must(matrix.set(0, 0, x));
    must(matrix.set(1, 0, y));
    must(matrix.reduce());
    CHECK(must(matrix.rank()) == 1 && must(matrix.entry(0, 0)).degree() == -1);
    CHECK(must(make<Poly>(skr_poly_right_gcd, x.get(), x.get())).degree() == 1);
    must(matrix.popov());
    CHECK(must(matrix.entry(0, 0)).degree() == 0 && must(matrix.left_kernel()).rows() == 1);

    const Poly right = must(x.mul(y)), left = must(y.mul(x));
    CHECK(must(right.left_gcd(left)).degree() == 1 && must(x.right_gcd(y)).degree() == 0);
    CHECK(must(x.left_lcm(y)).degree() == 1 && must(x.right_lcm(y)).degree() == 1);
    const ExtendedGcd found = must(x.right_extended_gcd(y));
    CHECK(found.gcd.degree() == 0 && found.u.degree() == -1 && found.v.degree() == 0);
    CHECK(must(y.left_extended_gcd(x)).v.degree() == -1);

    // x y = y^2 x + (y^2 - y).
    const Ring other = must(Ring::create_with_derivation(field, 1, Bytes{1}));
    const Poly variable = must(Poly::create(other, Bytes{0, 1}));
    must(must(variable.mul(must(Poly::create(other, Bytes{2})))).coefficients(out));
    must(field.frobenius(-1, Bytes{4}, square));
    CHECK(out == (Bytes{6, 4}) && square[0] == 2);
}

static void codes() {
    const Field field = must(Field::create(2, 32));
    const std::size_t dimensions[] = {4, 4};
    const Gabidulin code = must(Gabidulin::create(must(Ring::create(field, 1)), 10, dimensions));
    GabidulinDecoder decoder = must(GabidulinDecoder::create(code, SKR_ERRORS_SHARED_LOCATIONS));
    Bytes message(code.message_size()), decoded(message), word(code.word_size()), error(word);
    CHECK(code.sure_radius() == 3 && code.max_radius() == 4 && field.element_size() == 4);
    must(field.random(1, message));
    for (std::size_t rank = 4; rank <= 5; rank++) {
        must(code.encode(message, word));
        OK(skr_channel_rank_error(field.get(), 2, 1, 2, 10, rank, error.data(), error.size()));
        must(field.add(word, error, word));
        Result<std::size_t> result = decoder.decode(word, decoded);
        CHECK(rank == 4 ? result.value == 4 && decoded == message : result.undecodable());
    }

    must(code.encode(message, word));
    CHECK(must(decoder.list_cost(word, 6)) == 1 && must(decoder.list_decode(word, 6, 1, decoded)) == 1);
    Bytes generator(4 * 10 * 4), checks(6 * 10 * 4);
    must(code.generator_matrix(1, generator));
    must(code.parity_check_matrix(1, checks));
    CHECK(generator[0] == 1 && generator[4] == 2 && must(field.rank(checks, 6)) == 10);

    const Mv mv = must(Mv::create(field, 4, 3, 2));
    Bytes sent(4 * mv.packet_size()), list(6);
    must(mv.encode(Bytes{1, 0, 1}, sent));
    CHECK(must(must(MvDecoder::create(mv)).decode(sent, list)) == 1 && must(mv.max_injected(0)) == 7);
    CHECK(list == (Bytes{1, 0, 1, 0, 0, 0}));
}

static void guruswami_wang() {
    const Field field = must(Field::create(2, 32));
    const Gx code = must(Gx::create_with_subspaces(field, 8, 2, 4, 2, 1));
    GxDecoder decoder = must(GxDecoder::create(code));
    Bytes message(code.message_size()), decoded(message), word(code.word_size()), error(word);
    Bytes bases(4 * 4), scalars(4);
    must(code.message_from_scalars(Bytes{1, 0, 1, 0}, message));
    must(code.subspaces(bases));
    must(code.points(word));
    CHECK(memcmp(&message[4], &bases[8], 4) == 0 && must(field.rank(word)) == 8);

    must(code.encode(message, word));
    OK(skr_channel_rank_error(field.get(), 2, 1, 1, 8, 4, error.data(), error.size()));
    must(field.add(word, error, word));
    CHECK(must(decoder.decode(word, decoded)) == must(Gx::create(field, 8, 2, 4)).max_radius());
    CHECK(must(decoder.candidates(word, 4, decoded)) == 0);
    CHECK(must(decoder.list_decode(word, 4, 1, decoded)) == 1);
    must(code.message_to_scalars(decoded, scalars));
    CHECK(scalars == (Bytes{1, 0, 1, 0}));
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

static void sum_rank() {
    const Field field = must(Field::create(16, 4));
    const std::size_t blocks[] = {4, 3}, dimensions[] = {2}, none[] = {0, 0}, first[] = {1, 0};
    const Lrs code = must(Lrs::create(must(Ring::create(field, 1)), blocks, dimensions));
    LrsDecoder decoder = must(LrsDecoder::create(code, SKR_ERRORS_SHARED_LOCATIONS));
    Bytes message(code.message_size()), decoded(message), word(code.word_size()), packets(code.packets_size());
    CHECK(code.distance() == 6 && code.sure_radius() == 2 && code.max_radius() == 2);
    CHECK(must(code.max_injected(1)) == 4 && code.packet_size(1) == 7);
    must(field.random(1, message));
    must(code.encode(message, word));
    CHECK(must(code.weight(SKR_ERRORS_SHARED_LOCATIONS, word)) >= 6);
    word[0] ^= 1;
    CHECK(must(decoder.decode(word, decoded)) == 1 && decoded == message);
    CHECK(must(decoder.decode_erasures(word, Bytes{1, 0, 0, 0}, first, Bytes(), none, decoded)) == 0);
    must(code.encode_packets(message, packets));
    packets.back() ^= 1;
    CHECK(must(decoder.decode_packets(packets, blocks, decoded)) == 2 && decoded == message);
}

int main() {
    packets();
    datagrams();
    relays();
    inbox();
    guards();
    algebra();
    codes();
    sum_rank();
    guruswami_wang();
}
