// A part of skewrank.hpp: codecs, senders, receivers and inboxes.
#ifndef SKEWRANK_PACKETS_HPP
#define SKEWRANK_PACKETS_HPP

#include "handles.hpp"

namespace skewrank {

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
    std::uint32_t network() const noexcept { return skr_codec_network(get()); }
    std::size_t data_packets() const noexcept { return skr_codec_data_packets(get()); }
    std::size_t parity_packets() const noexcept { return skr_codec_parity_packets(get()); }
    std::size_t payload_size() const noexcept { return skr_codec_payload_size(get()); }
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

} // namespace skewrank

#endif
