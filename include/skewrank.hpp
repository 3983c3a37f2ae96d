// skewrank for C++11: the C API with handles that free themselves.
//
// Each method is the C function of the same name, and skewrank.h is the manual for both. Nothing
// here throws or allocates: every failure, an undecodable word too, is a return value. For a C
// function without a method, pass it a handle's get().
#ifndef SKEWRANK_HPP
#define SKEWRANK_HPP

#include <cstddef>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>

#include "skewrank.h"

#if defined(__cpp_attributes) && __cplusplus >= 201703L
#define SKR_NODISCARD [[nodiscard]]
#else
#define SKR_NODISCARD
#endif

namespace skewrank {

// Why this thread's last failed call failed.
inline const char *last_error() noexcept { return skr_last_error(); }

// How a call went. True if it worked.
class SKR_NODISCARD Status {
public:
    Status(skr_status code) noexcept : code_(code) {}

    explicit operator bool() const noexcept { return code_ == SKR_OK; }
    bool need_more() const noexcept { return code_ == SKR_NEED_MORE; }
    bool undecodable() const noexcept { return code_ == SKR_UNDECODABLE; }
    skr_status code() const noexcept { return code_; }
    const char *name() const noexcept { return skr_status_name(code_); }

private:
    skr_status code_;
};

// A status with a value. After a failure the value is zero, or an empty handle, which is safe to
// use: calls on it fail with SKR_ERR_NULL.
template <class T> struct SKR_NODISCARD Result : Status {
    Result(skr_status code, T result) noexcept : Status(code), value(std::move(result)) {}

    T value;
};

// Memory that the caller owns: an array, anything with data() and size(), or a pointer and a count.
template <class T> struct Span {
    Span() noexcept : data(nullptr), size(0) {}
    Span(T *start, std::size_t count) noexcept : data(start), size(count) {}
    template <std::size_t N> Span(T (&array)[N]) noexcept : data(array), size(N) {}
    template <class Container, class = typename std::enable_if<std::is_convertible<
                                   decltype(std::declval<Container &>().data()), T *>::value>::type>
    Span(Container &&items) noexcept : data(items.data()), size(items.size()) {}

    T *data;
    std::size_t size;
};

using Input = Span<const std::uint8_t>;
using Output = Span<std::uint8_t>;
using Shift = Span<const std::int32_t>;

// Owns a C handle. It can be moved, and not copied.
template <class Raw, void (*Free)(Raw *)> class Handle {
public:
    using raw_type = Raw;

    Handle() noexcept = default;
    explicit Handle(Raw *owned) noexcept : raw_(owned) {}

    explicit operator bool() const noexcept { return raw_ != nullptr; }
    Raw *get() noexcept { return raw_.get(); }
    const Raw *get() const noexcept { return raw_.get(); }
    // Gives up ownership.
    Raw *release() noexcept { return raw_.release(); }

private:
    struct Deleter {
        void operator()(Raw *raw) const noexcept { Free(raw); }
    };
    std::unique_ptr<Raw, Deleter> raw_;
};

// Calls any C constructor, whose last argument is left out, and wraps the handle in a T.
template <class T, class Function, class... Arguments>
Result<T> make(Function constructor, Arguments... arguments) noexcept {
    typename T::raw_type *raw = nullptr;
    skr_status code = constructor(arguments..., &raw);
    return {code, T(raw)};
}

// Calls any C function whose last argument, left out, is where it puts a T.
template <class T, class Function, class... Arguments>
Result<T> query(Function function, Arguments... arguments) noexcept {
    T value = T();
    skr_status code = function(arguments..., &value);
    return {code, value};
}

inline Result<std::size_t> parity_needed_on(std::uint32_t network, std::size_t data_packets,
                                            std::size_t payload_size, std::size_t corrupt_any,
                                            std::size_t corrupt_random, std::size_t lost) noexcept {
    return query<std::size_t>(skr_parity_needed_on, network, data_packets, payload_size, corrupt_any,
                              corrupt_random, lost);
}

inline Result<std::size_t> parity_for_path_on(std::uint32_t network, std::size_t data_packets,
                                              std::size_t payload_size,
                                              std::size_t corrupt_before_relay,
                                              std::size_t corrupt_last_hop,
                                              double bit_error_rate_before_relay,
                                              double bit_error_rate_last_hop, double failure_rate,
                                              std::uint32_t flags = 0) noexcept {
    return query<std::size_t>(skr_parity_for_path_on, network, data_packets, payload_size,
                              corrupt_before_relay, corrupt_last_hop, bit_error_rate_before_relay,
                              bit_error_rate_last_hop, failure_rate, flags);
}

inline Result<std::size_t> guard_for_path(std::uint32_t network, std::size_t data_packets,
                                          std::size_t parity_packets, std::size_t payload_size,
                                          double bit_error_rate_before_relay,
                                          double bit_error_rate_last_hop, double failure_rate,
                                          std::uint32_t flags = 0) noexcept {
    return query<std::size_t>(skr_guard_for_path, network, data_packets, parity_packets, payload_size,
                              bit_error_rate_before_relay, bit_error_rate_last_hop, failure_rate,
                              flags);
}

inline Result<std::uint32_t> identify_network(Input sources, Input coefficients,
                                              Input payload) noexcept {
    return query<std::uint32_t>(skr_network_identify, sources.data, sources.size, coefficients.data,
                                coefficients.size, payload.data, payload.size);
}

// In these two, parts of unequal lengths are refused as if they were empty.
inline Status header_protect(Input header, Output front, Output back) noexcept {
    return skr_header_protect(header.data, header.size, front.data, back.data,
                              front.size == back.size ? front.size : 0);
}

inline Status header_recover(Input front, Input back, Output header) noexcept {
    return skr_header_recover(front.data, back.data, front.size == back.size ? front.size : 0,
                              header.data, header.size);
}

struct Codec : Handle<skr_codec, skr_codec_free> {
    using Handle::Handle;

    static Result<Codec> create(std::uint32_t network, std::size_t data_packets,
                                std::size_t parity_packets, std::size_t payload_size) noexcept {
        return make<Codec>(skr_codec_new, network, data_packets, parity_packets, payload_size);
    }
    static Result<Codec> create_with_degree(std::uint32_t network, std::size_t data_packets,
                                            std::size_t parity_packets, std::size_t payload_size,
                                            std::size_t degree) noexcept {
        return make<Codec>(skr_codec_new_with_degree, network, data_packets, parity_packets,
                           payload_size, degree);
    }
    static Result<Codec> create_guarded(std::uint32_t network, std::size_t data_packets,
                                        std::size_t parity_packets, std::size_t payload_size,
                                        std::size_t guard_size) noexcept {
        return make<Codec>(skr_codec_new_guarded, network, data_packets, parity_packets, payload_size,
                           guard_size);
    }
    // skr_codec_new_compact.
    Result<Codec> compact() const noexcept { return make<Codec>(skr_codec_new_compact, get()); }
    std::size_t guard_size() const noexcept { return skr_codec_guard_size(get()); }
    // The value is the number of bytes that it changed.
    Result<std::size_t> mend_packet(Output coefficients, Output payload) const noexcept {
        return query<std::size_t>(skr_codec_mend_packet, get(), coefficients.data, coefficients.size,
                                  payload.data, payload.size);
    }
    std::size_t degree() const noexcept { return skr_codec_degree(get()); }
    std::size_t capacity() const noexcept { return skr_codec_capacity(get()); }
    std::size_t datagram_capacity() const noexcept { return skr_codec_datagram_capacity(get()); }
    std::size_t depth() const noexcept { return skr_codec_depth(get()); }
    std::size_t coefficients_size() const noexcept { return skr_codec_coefficients_size(get()); }
    Status encode_numbered(std::uint64_t generation, Input data, Output payloads) const noexcept {
        return skr_codec_encode_numbered(get(), generation, data.data, data.size, payloads.data,
                                         payloads.size);
    }
    Status draw_coefficients(std::uint64_t seed, std::size_t count, Output coefficients) const noexcept {
        return skr_codec_draw_coefficients(get(), seed, count, coefficients.data, coefficients.size);
    }
    Status combine(Input payloads, Input coefficients, Output payload) const noexcept {
        return skr_codec_combine(get(), payloads.data, payloads.size, coefficients.data,
                                 coefficients.size, payload.data, payload.size);
    }
};

struct SenderParity {
    std::size_t packets, used;
};

struct Sender : Handle<skr_sender, skr_sender_free> {
    using Handle::Handle;

    static Result<Sender> create(const Codec &codec) noexcept {
        return make<Sender>(skr_sender_new, codec.get());
    }
    // The value is the generation's number.
    Result<std::uint64_t> start_next() noexcept {
        return query<std::uint64_t>(skr_sender_start_next, get());
    }
    Status start(std::uint64_t generation) noexcept { return skr_sender_start(get(), generation); }
    // The value is how much of the payload is used.
    Result<std::size_t> add(Input datagram, Output payload) noexcept {
        return query<std::size_t>(skr_sender_add, get(), datagram.data, datagram.size, payload.data,
                                  payload.size);
    }
    Status finish(Output payloads) noexcept {
        return skr_sender_finish(get(), payloads.data, payloads.size);
    }
    Result<SenderParity> parity() const noexcept {
        SenderParity due = {0, 0};
        skr_status code = skr_sender_parity(get(), &due.packets, &due.used);
        return {code, due};
    }
};

struct Datagram {
    std::size_t length, index;
};

struct Damage {
    std::size_t lost, corrupt;
};

struct GuardCounts {
    std::size_t clean, mended, trapped, given_up, bytes_mended;
};

struct Receiver : Handle<skr_receiver, skr_receiver_free> {
    using Handle::Handle;

    static Result<Receiver> create(const Codec &codec) noexcept {
        return make<Receiver>(skr_receiver_new, codec.get());
    }
    static Result<Receiver> create_for_datagrams(const Codec &codec) noexcept {
        return make<Receiver>(skr_receiver_new_for_datagrams, codec.get());
    }
    Status start(std::uint64_t generation) noexcept { return skr_receiver_start(get(), generation); }
    std::size_t rank() const noexcept { return skr_receiver_rank(get()); }
    Status add(Input coefficients, Input payload) noexcept {
        return skr_receiver_add(get(), coefficients.data, coefficients.size, payload.data,
                                payload.size);
    }
    Status add_source(std::size_t index, Input payload) noexcept {
        return skr_receiver_add_source(get(), index, payload.data, payload.size);
    }
    // The value is the length of the data.
    Result<std::size_t> decode(Output data) noexcept {
        return query<std::size_t>(skr_receiver_decode, get(), data.data, data.size);
    }
    std::size_t packets_wanted() const noexcept { return skr_receiver_packets_wanted(get()); }
    std::size_t sure_rank() const noexcept { return skr_receiver_sure_rank(get()); }
    Status recode(std::uint64_t seed, Output coefficients, Output payload) noexcept {
        return skr_receiver_recode(get(), seed, coefficients.data, coefficients.size, payload.data,
                                   payload.size);
    }
    Result<Damage> damage() const noexcept {
        Damage damage = {0, 0};
        skr_status code = skr_receiver_damage(get(), &damage.lost, &damage.corrupt);
        return {code, damage};
    }
    Result<GuardCounts> guard_counts() const noexcept {
        GuardCounts counts = {0, 0, 0, 0, 0};
        skr_status code = skr_receiver_guard_counts(get(), &counts.clean, &counts.mended, &counts.trapped,
                                                    &counts.given_up, &counts.bytes_mended);
        return {code, counts};
    }
    Status set_datagram_count(std::size_t count) noexcept {
        return skr_receiver_set_datagram_count(get(), count);
    }
    Result<Datagram> next_datagram(Output datagram) noexcept {
        Datagram next = {0, 0};
        skr_status code = skr_receiver_next_datagram(get(), datagram.data, datagram.size,
                                                     &next.length, &next.index);
        return {code, next};
    }
    std::size_t missing_datagrams() const noexcept { return skr_receiver_missing_datagrams(get()); }
    // The value is the number of wrong bytes.
    Result<std::size_t> check_packet(Input coefficients, Input payload) noexcept {
        return query<std::size_t>(skr_receiver_check_packet, get(), coefficients.data,
                                  coefficients.size, payload.data, payload.size);
    }
};

struct InboxDatagram {
    std::size_t length;
    std::uint64_t generation;
    std::size_t index;
};

struct InboxCounts {
    std::uint64_t clean, mended, repaired, lost;
};

struct DroppedPackets {
    std::uint64_t too_late, no_room;
};

struct Inbox : Handle<skr_inbox, skr_inbox_free> {
    using Handle::Handle;

    static Result<Inbox> create(const Codec &codec, std::size_t generations) noexcept {
        return make<Inbox>(skr_inbox_new, codec.get(), generations);
    }
    Status add(std::uint64_t generation, std::size_t count, Input coefficients, Input payload) noexcept {
        return skr_inbox_add(get(), generation, count, coefficients.data, coefficients.size,
                             payload.data, payload.size);
    }
    Status add_source(std::uint64_t generation, std::size_t count, std::size_t index,
                      Input payload) noexcept {
        return skr_inbox_add_source(get(), generation, count, index, payload.data, payload.size);
    }
    Result<InboxDatagram> next_datagram(Output datagram) noexcept {
        InboxDatagram next = {0, 0, 0};
        skr_status code = skr_inbox_next_datagram(get(), datagram.data, datagram.size, &next.length,
                                                  &next.generation, &next.index);
        return {code, next};
    }
    Result<InboxCounts> counts() const noexcept {
        InboxCounts own = {0, 0, 0, 0};
        skr_status code = skr_inbox_counts(get(), &own.clean, &own.mended, &own.repaired, &own.lost);
        return {code, own};
    }
    Result<DroppedPackets> dropped_packets() const noexcept {
        DroppedPackets own = {0, 0};
        skr_status code = skr_inbox_dropped_packets(get(), &own.too_late, &own.no_room);
        return {code, own};
    }
};

#ifndef SKR_PACKETS_ONLY

struct Field : Handle<skr_field, skr_field_free> {
    using Handle::Handle;

    static Result<Field> create(std::uint32_t q, std::size_t m) noexcept {
        return make<Field>(skr_field_new, q, m);
    }
    static Result<Field> create(std::uint32_t q, std::uint32_t base_modulus,
                                Span<const std::uint32_t> modulus) noexcept {
        return make<Field>(skr_field_new_with_modulus, q, base_modulus, modulus.data, modulus.size);
    }
    std::size_t element_size() const noexcept { return skr_field_element_size(get()); }
    Status add(Input a, Input b, Output out) const noexcept {
        return skr_field_add(get(), a.data, a.size, b.data, b.size, out.data, out.size);
    }
    Status mul(Input a, Input b, Output out) const noexcept {
        return skr_field_mul(get(), a.data, a.size, b.data, b.size, out.data, out.size);
    }
    // skr_field_frobenius_signed.
    Status frobenius(std::int64_t power, Input a, Output out) const noexcept {
        return skr_field_frobenius_signed(get(), power, a.data, a.size, out.data, out.size);
    }
    Status random(std::uint64_t seed, Output out) const noexcept {
        return skr_field_random(get(), seed, out.data, out.size);
    }
    Result<std::size_t> rank(Input word, std::size_t depth = 1) const noexcept {
        return query<std::size_t>(skr_field_rank, get(), word.data, word.size, depth);
    }
};

struct Ring : Handle<skr_ring, skr_ring_free> {
    using Handle::Handle;

    static Result<Ring> create(const Field &field, std::uint32_t twist) noexcept {
        return make<Ring>(skr_ring_new, field.get(), twist);
    }
    static Result<Ring> create_with_derivation(const Field &field, std::uint32_t twist,
                                               Input beta) noexcept {
        return make<Ring>(skr_ring_new_with_derivation, field.get(), twist, beta.data, beta.size);
    }
};

struct ExtendedGcd;

struct Poly : Handle<skr_poly, skr_poly_free> {
    using Handle::Handle;

    static Result<Poly> create(const Ring &ring, Input coefficients) noexcept {
        return make<Poly>(skr_poly_new, ring.get(), coefficients.data, coefficients.size);
    }
    std::int64_t degree() const noexcept { return skr_poly_degree(get()); }
    Status coefficients(Output out) const noexcept {
        return skr_poly_coefficients(get(), out.data, out.size);
    }
    Result<Poly> add(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_add, get(), b.get());
    }
    Result<Poly> mul(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_mul, get(), b.get());
    }
    Result<Poly> right_gcd(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_right_gcd, get(), b.get());
    }
    Result<Poly> left_gcd(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_left_gcd, get(), b.get());
    }
    Result<Poly> left_lcm(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_left_lcm, get(), b.get());
    }
    Result<Poly> right_lcm(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_right_lcm, get(), b.get());
    }
    Result<ExtendedGcd> right_extended_gcd(const Poly &b) const noexcept;
    Result<ExtendedGcd> left_extended_gcd(const Poly &b) const noexcept;
    Status evaluate(Input points, Output values) const noexcept {
        return skr_poly_evaluate(get(), points.data, points.size, values.data, values.size);
    }
};

struct ExtendedGcd {
    Poly gcd, u, v;

    template <class Function>
    static Result<ExtendedGcd> by(Function function, const Poly &a, const Poly &b) noexcept {
        skr_poly *gcd = nullptr, *u = nullptr, *v = nullptr;
        skr_status code = function(a.get(), b.get(), &gcd, &u, &v);
        return {code, ExtendedGcd{Poly(gcd), Poly(u), Poly(v)}};
    }
};

inline Result<ExtendedGcd> Poly::right_extended_gcd(const Poly &b) const noexcept {
    return ExtendedGcd::by(skr_poly_right_extended_gcd, *this, b);
}

inline Result<ExtendedGcd> Poly::left_extended_gcd(const Poly &b) const noexcept {
    return ExtendedGcd::by(skr_poly_left_extended_gcd, *this, b);
}

struct Matrix : Handle<skr_matrix, skr_matrix_free> {
    using Handle::Handle;

    static Result<Matrix> create(const Ring &ring, std::size_t rows, std::size_t columns) noexcept {
        return make<Matrix>(skr_matrix_new, ring.get(), rows, columns);
    }
    Status set(std::size_t row, std::size_t column, const Poly &entry) noexcept {
        return skr_matrix_set(get(), row, column, entry.get());
    }
    // skr_matrix_get.
    Result<Poly> entry(std::size_t row, std::size_t column) const noexcept {
        return make<Poly>(skr_matrix_get, get(), row, column);
    }
    Status reduce(Shift shift = Shift()) noexcept {
        return skr_matrix_reduce(get(), shift.data, shift.size);
    }
    Status popov(Shift shift = Shift()) noexcept {
        return skr_matrix_popov(get(), shift.data, shift.size);
    }
    Result<Matrix> left_kernel() const noexcept {
        return make<Matrix>(skr_matrix_left_kernel, get());
    }
    std::size_t rows() const noexcept { return skr_matrix_rows(get()); }
    Result<std::size_t> rank() const noexcept { return query<std::size_t>(skr_matrix_rank, get()); }
};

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
    std::size_t sure_radius() const noexcept { return skr_gabidulin_sure_radius(get()); }
    std::size_t max_radius() const noexcept { return skr_gabidulin_max_radius(get()); }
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
        return decode_erasures(received, Input(), Input(), message);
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
    Result<std::size_t> max_injected(std::size_t lost) const noexcept {
        return query<std::size_t>(skr_mv_max_injected, get(), lost);
    }
    Status encode(Input message, Output packets) const noexcept {
        return skr_mv_encode(get(), message.data, message.size, packets.data, packets.size);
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

#endif // SKR_PACKETS_ONLY

} // namespace skewrank

#undef SKR_NODISCARD

#endif
