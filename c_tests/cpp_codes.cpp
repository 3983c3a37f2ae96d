// The C++ header: every method for the four codes and their channels.
#include "check.hpp"

static void gabidulin() {
    const Field field = must(Field::create(2, 32));
    const std::size_t dimensions[] = {4, 4};
    const Gabidulin code = must(Gabidulin::create(must(Ring::create(field, 1)), 10, dimensions));
    GabidulinDecoder decoder = must(GabidulinDecoder::create(code, SKR_ERRORS_SHARED_LOCATIONS));
    Bytes message(code.message_size()), decoded(message), word(code.word_size()), error(word);
    CHECK(code.sure_radius() == 3 && code.max_radius() == 4 && field.element_size() == 4);
    must(field.random(1, message));
    for (std::size_t rank = 4; rank <= 5; rank++) {
        must(code.encode(message, word));
        must(channel_rank_error(field, 2, SKR_ERRORS_SHARED_LOCATIONS, 2, 10, rank, error));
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

    Bytes points(10 * 4);
    must(code.points(points));
    CHECK(code.distance() == 7 && memcmp(points.data(), generator.data(), points.size()) == 0);
    word[0] ^= 1;
    CHECK(must(decoder.decode_erasures(word, Input(), Bytes{1, 0, 0, 0, 0, 0, 0, 0, 0, 0}, decoded)) == 0 && decoded == message);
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

    Bytes received(2 * packets.size()), points(7 * 4), representatives(2 * 4), error(word);
    std::size_t counts[2], too_few[1];
    must(code.encode_packets(message, packets));
    CHECK(channel_shots(code, 1, packets, first, first, received, too_few).code() == SKR_ERR_BUFFER);
    received.resize(must(channel_shots(code, 1, packets, none, first, received, counts)));
    CHECK(counts[0] == 5 && must(decoder.decode_packets(received, counts, decoded)) == 1 && decoded == message);
    must(channel_sum_rank_error(code, 1, SKR_ERRORS_SHARED_LOCATIONS, 5, error));
    CHECK(must(code.weight(SKR_ERRORS_SHARED_LOCATIONS, error)) == 5);
    must(code.points(points));
    must(code.representatives(representatives));
    CHECK(must(field.rank(points)) == 4 && representatives[0] == 1);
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
    must(channel_rank_error(field, 2, SKR_ERRORS_SHARED_LOCATIONS, 1, 8, 4, error));
    must(field.add(word, error, word));
    CHECK(must(decoder.decode(word, decoded)) == must(Gx::create(field, 8, 2, 4)).max_radius());
    CHECK(must(decoder.candidates(word, 4, decoded)) == 0);
    CHECK(must(decoder.list_decode(word, 4, 1, decoded)) == 1);
    must(code.message_to_scalars(decoded, scalars));
    CHECK(scalars == (Bytes{1, 0, 1, 0}));
}

static void mahdavifar_vardy() {
    const Field field = must(Field::create(2, 32));
    const Mv mv = must(Mv::create(field, 4, 3, 2));
    Bytes sent(4 * mv.packet_size()), list(6);
    must(mv.encode(Bytes{1, 0, 1}, sent));
    CHECK(must(must(MvDecoder::create(mv)).decode(sent, list)) == 1 && must(mv.max_injected(0)) == 7);
    CHECK(list == (Bytes{1, 0, 1, 0, 0, 0}));
    Bytes received(11 * mv.packet_size()), normal(4);
    CHECK(must(channel_operator(mv, 1, sent, 0, 7, received)) == received.size());
    CHECK(must(mv.subspace_distance(sent, received)) == 7);
    must(mv.normal_element(normal));
    Bytes again(sent.size());
    must(must(Mv::create(field, 4, 3, 2, normal)).encode(Bytes{1, 0, 1}, again));
    CHECK(again == sent && normal != Bytes(4));

    // The points (1, 1), (y, y^2) and (y^2, y^4) lie on the message x.
    Poly q[2];
    must(mv_interpolate(must(Ring::create(must(Field::create(2, 8)), 1)), Bytes{1, 1, 2, 4, 4, 16}, 2, q));
    CHECK(must(mv_find_roots(q, 2, list)) == 1 && list[0] == 0 && list[1] == 1);
    CHECK(mv_find_roots(Polys(), 2, list).code() == SKR_ERR_LIMIT);
}

int main() {
    gabidulin();
    sum_rank();
    guruswami_wang();
    mahdavifar_vardy();
}
