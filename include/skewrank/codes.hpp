// A part of skewrank.hpp: the four codes, their decoders, and the seeded channels.
#ifndef SKEWRANK_CODES_HPP
#define SKEWRANK_CODES_HPP

#include "algebra.hpp"

namespace skewrank {

struct Gabidulin : Handle<skr_gabidulin, skr_gabidulin_free> {
    using Handle::Handle;

    static Result<Gabidulin> create(const Ring &ring, std::size_t length,
                                    Span<const std::size_t> dimensions,
                                    Input points = Input()) noexcept {
        return make<Gabidulin>(skr_gabidulin_new, ring.get(), length, dimensions.data,
                               dimensions.size, points.data, points.size);
    }
    std::size_t message_size() const noexcept { return skr_gabidulin_message_size(get()); }
    std::size_t word_size() const noexcept { return skr_gabidulin_word_size(get()); }
    std::size_t distance() const noexcept { return skr_gabidulin_distance(get()); }
    std::size_t sure_radius() const noexcept { return skr_gabidulin_sure_radius(get()); }
    std::size_t max_radius() const noexcept { return skr_gabidulin_max_radius(get()); }
    Status points(Output out) const noexcept { return skr_gabidulin_points(get(), out.data, out.size); }
    Status encode(Input message, Output codeword) const noexcept {
        return skr_gabidulin_encode(get(), message.data, message.size, codeword.data, codeword.size);
    }
    Status generator_matrix(std::size_t row, Output matrix) const noexcept {
        return skr_gabidulin_generator_matrix(get(), row, matrix.data, matrix.size);
    }
    Status parity_check_matrix(std::size_t row, Output matrix) const noexcept {
        return skr_gabidulin_parity_check_matrix(get(), row, matrix.data, matrix.size);
    }
};

struct GabidulinDecoder : Handle<skr_gabidulin_decoder, skr_gabidulin_decoder_free> {
    using Handle::Handle;

    static Result<GabidulinDecoder> create(const Gabidulin &code, std::uint32_t model) noexcept {
        return make<GabidulinDecoder>(skr_gabidulin_decoder_new, code.get(), model);
    }
    // The value is the rank of the error.
    Result<std::size_t> decode(Input received, Output message) noexcept {
        return query<std::size_t>(skr_gabidulin_decode, get(), received.data, received.size,
                                  message.data, message.size);
    }
    Result<std::size_t> decode_erasures(Input received, Input values, Input locations,
                                        Output message) noexcept {
        return query<std::size_t>(skr_gabidulin_decode_erasures, get(), received.data, received.size,
                                  values.data, values.size, locations.data, locations.size,
                                  message.data, message.size);
    }
    // The value is the number of messages in the list.
    Result<std::size_t> list_decode(Input received, std::size_t radius, std::uint64_t max_candidates,
                                    Output list) noexcept {
        return query<std::size_t>(skr_gabidulin_list_decode, get(), received.data, received.size,
                                  radius, max_candidates, list.data, list.size);
    }
    Result<std::uint64_t> list_cost(Input received, std::size_t radius) noexcept {
        return query<std::uint64_t>(skr_gabidulin_list_cost, get(), received.data, received.size,
                                    radius);
    }
};

struct Lrs : Handle<skr_lrs, skr_lrs_free> {
    using Handle::Handle;

    static Result<Lrs> create(const Ring &ring, Span<const std::size_t> block_lengths,
                              Span<const std::size_t> dimensions, Input representatives = Input(),
                              Input points = Input()) noexcept {
        return make<Lrs>(skr_lrs_new, ring.get(), block_lengths.data, block_lengths.size,
                         dimensions.data, dimensions.size, representatives.data, representatives.size,
                         points.data, points.size);
    }
    std::size_t message_size() const noexcept { return skr_lrs_message_size(get()); }
    std::size_t word_size() const noexcept { return skr_lrs_word_size(get()); }
    std::size_t packet_size(std::size_t shot) const noexcept { return skr_lrs_packet_size(get(), shot); }
    std::size_t packets_size() const noexcept { return skr_lrs_packets_size(get()); }
    std::size_t distance() const noexcept { return skr_lrs_distance(get()); }
    std::size_t sure_radius() const noexcept { return skr_lrs_sure_radius(get()); }
    std::size_t max_radius() const noexcept { return skr_lrs_max_radius(get()); }
    Result<std::size_t> max_injected(std::size_t lost) const noexcept {
        return query<std::size_t>(skr_lrs_max_injected, get(), lost);
    }
    Status points(Output out) const noexcept { return skr_lrs_points(get(), out.data, out.size); }
    Status representatives(Output out) const noexcept {
        return skr_lrs_representatives(get(), out.data, out.size);
    }
    Status encode(Input message, Output codeword) const noexcept {
        return skr_lrs_encode(get(), message.data, message.size, codeword.data, codeword.size);
    }
    Status encode_packets(Input message, Output packets) const noexcept {
        return skr_lrs_encode_packets(get(), message.data, message.size, packets.data, packets.size);
    }
    Result<std::size_t> weight(std::uint32_t model, Input word) const noexcept {
        return query<std::size_t>(skr_lrs_weight, get(), model, word.data, word.size);
    }
};

struct LrsDecoder : Handle<skr_lrs_decoder, skr_lrs_decoder_free> {
    using Handle::Handle;

    static Result<LrsDecoder> create(const Lrs &code, std::uint32_t model) noexcept {
        return make<LrsDecoder>(skr_lrs_decoder_new, code.get(), model);
    }
    // The value is the weight of the error.
    Result<std::size_t> decode(Input received, Output message) noexcept {
        return query<std::size_t>(skr_lrs_decode, get(), received.data, received.size, message.data,
                                  message.size);
    }
    // Both lists of counts have an item for each block.
    Result<std::size_t> decode_erasures(Input received, Input values,
                                        Span<const std::size_t> value_counts, Input locations,
                                        Span<const std::size_t> location_counts, Output message) noexcept {
        std::size_t blocks = value_counts.size == location_counts.size ? value_counts.size : 0;
        return query<std::size_t>(skr_lrs_decode_erasures, get(), received.data, received.size,
                                  values.data, values.size, value_counts.data, locations.data,
                                  locations.size, location_counts.data, blocks, message.data,
                                  message.size);
    }
    // The value is the dimensions lost and injected.
    Result<std::size_t> decode_packets(Input packets, Span<const std::size_t> packet_counts,
                                       Output message) noexcept {
        return query<std::size_t>(skr_lrs_decode_packets, get(), packets.data, packets.size,
                                  packet_counts.data, packet_counts.size, message.data, message.size);
    }
};

struct Gx : Handle<skr_gx, skr_gx_free> {
    using Handle::Handle;

    static Result<Gx> create(const Field &field, std::size_t length, std::size_t dimension,
                             std::size_t depth) noexcept {
        return make<Gx>(skr_gx_new, field.get(), length, dimension, depth);
    }
    static Result<Gx> create_with_subspaces(const Field &field, std::size_t length,
                                            std::size_t dimension, std::size_t depth,
                                            std::size_t subspace_dimension, std::uint64_t seed,
                                            Input bases = Input()) noexcept {
        return make<Gx>(skr_gx_new_with_subspaces, field.get(), length, dimension, depth,
                        subspace_dimension, seed, bases.data, bases.size);
    }
    std::size_t message_size() const noexcept { return skr_gx_message_size(get()); }
    std::size_t word_size() const noexcept { return skr_gx_word_size(get()); }
    std::size_t max_radius() const noexcept { return skr_gx_max_radius(get()); }
    Status points(Output out) const noexcept { return skr_gx_points(get(), out.data, out.size); }
    Status subspaces(Output bases) const noexcept {
        return skr_gx_subspaces(get(), bases.data, bases.size);
    }
    Status message_from_scalars(Input scalars, Output message) const noexcept {
        return skr_gx_message_from_scalars(get(), scalars.data, scalars.size, message.data,
                                           message.size);
    }
    Status message_to_scalars(Input message, Output scalars) const noexcept {
        return skr_gx_message_to_scalars(get(), message.data, message.size, scalars.data,
                                         scalars.size);
    }
    Status encode(Input message, Output codeword) const noexcept {
        return skr_gx_encode(get(), message.data, message.size, codeword.data, codeword.size);
    }
};

struct GxDecoder : Handle<skr_gx_decoder, skr_gx_decoder_free> {
    using Handle::Handle;

    static Result<GxDecoder> create(const Gx &code) noexcept {
        return make<GxDecoder>(skr_gx_decoder_new, code.get());
    }
    // The value is the rank of the error.
    Result<std::size_t> decode(Input received, Output message) noexcept {
        return query<std::size_t>(skr_gx_decode, get(), received.data, received.size, message.data,
                                  message.size);
    }
    // The value is the dimension of the space.
    Result<std::size_t> candidates(Input received, std::size_t radius, Output space) noexcept {
        return query<std::size_t>(skr_gx_candidates, get(), received.data, received.size, radius,
                                  space.data, space.size);
    }
    // The value is the number of messages in the list.
    Result<std::size_t> list_decode(Input received, std::size_t radius, std::uint64_t max_candidates,
                                    Output list) noexcept {
        return query<std::size_t>(skr_gx_list_decode, get(), received.data, received.size, radius,
                                  max_candidates, list.data, list.size);
    }
};

struct Mv : Handle<skr_mv, skr_mv_free> {
    using Handle::Handle;

    static Result<Mv> create(const Field &field, std::size_t n, std::size_t k, std::size_t list_size,
                             Input normal_element = Input()) noexcept {
        return make<Mv>(skr_mv_new, field.get(), n, k, list_size, normal_element.data,
                        normal_element.size);
    }
    std::size_t packet_size() const noexcept { return skr_mv_packet_size(get()); }
    Status normal_element(Output out) const noexcept {
        return skr_mv_normal_element(get(), out.data, out.size);
    }
    Result<std::size_t> max_injected(std::size_t lost) const noexcept {
        return query<std::size_t>(skr_mv_max_injected, get(), lost);
    }
    Status encode(Input message, Output packets) const noexcept {
        return skr_mv_encode(get(), message.data, message.size, packets.data, packets.size);
    }
    Result<std::size_t> subspace_distance(Input a, Input b) const noexcept {
        return query<std::size_t>(skr_mv_subspace_distance, get(), a.data, a.size, b.data, b.size);
    }
};

struct MvDecoder : Handle<skr_mv_decoder, skr_mv_decoder_free> {
    using Handle::Handle;

    static Result<MvDecoder> create(const Mv &code) noexcept {
        return make<MvDecoder>(skr_mv_decoder_new, code.get());
    }
    // The value is the number of messages in the list.
    Result<std::size_t> decode(Input packets, Output list) noexcept {
        return query<std::size_t>(skr_mv_decode, get(), packets.data, packets.size, list.data,
                                  list.size);
    }
};

// The list size is one less than the solution has items.
inline Status mv_interpolate(const Ring &ring, Input points, std::size_t k, NewPolys solution,
                             std::uint32_t algorithm = SKR_ALGORITHM_AUTO) noexcept {
    return skr_mv_interpolate(ring.get(), points.data, points.size, solution.size - 1, k, algorithm,
                              detail::emptied(solution));
}

// The value is the number of messages in the list.
inline Result<std::size_t> mv_find_roots(Polys q, std::size_t k, Output list) noexcept {
    return query<std::size_t>(skr_mv_find_roots, detail::pointers(q), q.size - 1, k, list.data, list.size);
}

inline Status channel_rank_error(const Field &field, std::uint64_t seed, std::uint32_t model,
                                 std::size_t depth, std::size_t length, std::size_t rank,
                                 Output error) noexcept {
    return skr_channel_rank_error(field.get(), seed, model, depth, length, rank, error.data,
                                  error.size);
}

inline Status channel_sum_rank_error(const Lrs &code, std::uint64_t seed, std::uint32_t model,
                                     std::size_t weight, Output error) noexcept {
    return skr_channel_sum_rank_error(code.get(), seed, model, weight, error.data, error.size);
}

// The three lists have an item for each shot. The value is the length of what was received.
inline Result<std::size_t> channel_shots(const Lrs &code, std::uint64_t seed, Input sent,
                                         Span<const std::size_t> lost, Span<const std::size_t> injected,
                                         Output received, Span<std::size_t> packet_counts) noexcept {
    std::size_t length = 0;
    std::size_t shots = lost.size == injected.size && lost.size == packet_counts.size ? lost.size : 0;
    skr_status status = skr_channel_shots(code.get(), seed, sent.data, sent.size, lost.data, injected.data,
                                          shots, received.data, received.size, &length, packet_counts.data);
    return {status, length};
}

// The value is the length of what was received.
inline Result<std::size_t> channel_operator(const Mv &code, std::uint64_t seed, Input sent,
                                            std::size_t lost, std::size_t injected,
                                            Output received) noexcept {
    return query<std::size_t>(skr_channel_operator, code.get(), seed, sent.data, sent.size, lost,
                              injected, received.data, received.size);
}

} // namespace skewrank

#endif
