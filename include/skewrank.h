/* skewrank: error correction for network-coded data.
 *
 * Generated from src/ffi by scripts/update-header; do not edit.
 *
 * These rules hold for every call, unless its own comment says otherwise.
 *
 * Handles
 * - A constructor writes a new handle to its last argument, or NULL if it fails. The caller owns
 *   the handle and passes it to the matching skr_X_free, which accepts NULL.
 * - A handle keeps alive what it was built from, so handles may be freed in any order.
 * - A getter, which returns a value in place of a status, gives 0 for NULL (a degree, -1).
 *
 * Buffers
 * - The caller owns every buffer, and the library keeps no pointer to one after the call.
 * - A *_len is an exact length in bytes; a *_capacity may be larger than needed; a *_count
 *   counts items. A buffer needs no alignment, and one of length 0 may be NULL.
 * - An output may overlap an input, or be the same memory. The result is as if it did not.
 *
 * Failure
 * - A call that does not return SKR_OK leaves the caller's buffers and the contents of its
 *   handles as they were, and says why in skr_last_error().
 * - Any call may give SKR_ERR_NULL for a pointer that it needs, SKR_ERR_BUFFER for a wrong length
 *   or too small a capacity, SKR_ERR_MEMORY, or SKR_ERR_INTERNAL.
 * - The library never prints, aborts, unwinds into C, or starts a thread.
 *
 * Threads
 * - Any number of threads may pass the same handle as a pointer to const. A call that takes it
 *   without const needs it to itself.
 * - The library holds no lock. Every call works after a fork, and one that allocates nothing
 *   works in a signal handler. docs/guarantees.md lists those, and what a shared library needs.
 *
 * Builds
 * - The header of a build with the packet calls alone defines SKR_PACKETS_ONLY, and so leaves out
 *   the codes and the algebra.
 */

#ifndef SKEWRANK_H
#define SKEWRANK_H

#include <stddef.h>
#include <stdint.h>

/* The version of this header. skr_version() gives that of the library. */
#define SKR_VERSION_MAJOR 0
#define SKR_VERSION_MINOR 3
#define SKR_VERSION_PATCH 0
#define SKR_VERSION_STRING "0.3.0"

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/* ---- The library: statuses, error messages and the version. ---- */

/**
 * The result of a call: SKR_OK, a decoder's refusal (positive), or an error (negative).
 */
typedef int32_t skr_status;

/**
 * The call did what it was asked.
 */
#define SKR_OK 0

/**
 * The packets so far do not give the data; more may.
 */
#define SKR_NEED_MORE 1

/**
 * There is too much damage, and no answer is given.
 */
#define SKR_UNDECODABLE 2

/**
 * A pointer that is needed is NULL.
 */
#define SKR_ERR_NULL (-1)

/**
 * A value makes no sense, alone or with the others.
 */
#define SKR_ERR_ARGUMENT (-2)

/**
 * A length is wrong, or a capacity too small.
 */
#define SKR_ERR_BUFFER (-3)

/**
 * A size is past a documented limit.
 */
#define SKR_ERR_LIMIT (-4)

/**
 * Memory ran out.
 */
#define SKR_ERR_MEMORY (-5)

/**
 * A bug in the library, or a failure of the system that the call names. Free the handle that the
 * call could change, or if it is a receiver, start it again.
 */
#define SKR_ERR_INTERNAL (-6)

/**
 * The name of a status, such as "SKR_NEED_MORE", or "unknown status". The string is static.
 */
const char *skr_status_name(skr_status status);

/**
 * The version of the library that is running, such as "1.2.3". The string is static.
 */
const char *skr_version(void);

/**
 * Why this thread's last call that did not return SKR_OK failed; "" if there was none.
 * The library owns the string. It holds until the thread's next such call, or its end.
 */
const char *skr_last_error(void);

/**
 * The instructions in use: "avx512+gfni", "avx2+gfni", "avx2", "ssse3", "neon" or "portable". The
 * string is static.
 *
 * The fastest that the processor has are chosen when first needed, unless the environment
 * variable SKR_SIMD then names another that it has. Results are the same on all of them.
 */
const char *skr_simd_level(void);

/* ---- Packets: error correction around a network-coding stack. ---- */

/**
 * The network adds packets by XOR. Coefficients take (n + 7) / 8 bytes, lowest bit first.
 */
#define SKR_NETWORK_GF2 1

/**
 * The network works in GF(256) modulo 0x11D, as ISA-L does. Coefficients take n bytes.
 */
#define SKR_NETWORK_GF256_11D 2

/**
 * The network works in GF(256) modulo 0x11B, as the rlnc crate does. Coefficients take n bytes.
 */
#define SKR_NETWORK_GF256_11B 3

/**
 * A network may also be named by its field's polynomial: any irreducible one of degree 2, 4, 8 or 16.
 * So 0x11D means SKR_NETWORK_GF256_11D. Coefficients and payload symbols are packed lowest bits first,
 * and 16-bit ones are little-endian. This is the only polynomial for GF(4).
 */
#define SKR_NETWORK_GF4 7

/**
 * The usual polynomial for GF(16).
 */
#define SKR_NETWORK_GF16 19

/**
 * The usual polynomial for GF(2^16).
 */
#define SKR_NETWORK_GF65536 69643

/**
 * Names a stack's network from one of its own coded packets. Have the stack encode a generation of
 * random `sources`, which lie one after the other, and pass a packet that is not uncoded. `*network`
 * becomes the SKR_NETWORK_ constant, or the polynomial if there is none. Do this once in a test: with
 * the wrong network, uncoded packets still decode, and coded ones count as corrupt.
 *
 * SKR_NEED_MORE if several networks give that packet, and SKR_UNDECODABLE if none does.
 * SKR_ERR_BUFFER for an empty payload, or sources that are not whole payloads. SKR_ERR_LIMIT for more
 * than a generation can have.
 */
skr_status skr_network_identify(const uint8_t *sources,
                                size_t sources_len,
                                const uint8_t *coefficients,
                                size_t coefficients_len,
                                const uint8_t *payload,
                                size_t payload_len,
                                uint32_t *network);

/**
 * The code for generations of one size. Immutable, so threads may share it.
 */
typedef struct skr_codec skr_codec;

/**
 * Makes a codec whose generations are n = `data_packets` + `parity_packets` source payloads of
 * `payload_size` bytes. Sender and receiver must use the same four values. Free it with
 * skr_codec_free.
 *
 * A payload is cut into elements of m bytes, the codec's degree, and a multiple of m wastes nothing.
 * Up to 255 packets, m is the least of 3, 5, 15, 17, 51, 85 and 255 that is at least n. Above that it
 * is the best fit of skr_codec_new_with_degree. In GF(2^16), n counts twice here, and an element takes
 * 2m bytes.
 *
 * SKR_ERR_LIMIT if n is above 1024 (512 in GF(2^16)), the payload above 65536 bytes, or the data of a
 * generation above 2^24 - 1. SKR_ERR_ARGUMENT for an unknown network, no data packet, a payload
 * smaller than an element or of half a 16-bit word, or no room for the 12-byte trailer.
 */
skr_status skr_codec_new(uint32_t network,
                         size_t data_packets,
                         size_t parity_packets,
                         size_t payload_size,
                         struct skr_codec **out);

/**
 * As skr_codec_new, with a choice of the degree m. Sender and receiver must use the same. It must be
 * at least n, or 2n in GF(2^16), and one of 3, 5, 15, 17, 45, 51, 75, 85, 135, 153, 225, 255, 289,
 * 375, 405, 425, 459, 675, 765, 867, 1125, 1215, 1275, 1377, 1445, 1875 and 2025. With no parity it may also be 1,
 * which wastes no byte.
 *
 * A `degree` of 0 picks the best fit, by a rule that will not change: the least whose elements cover
 * 90% of the payload, or else the one that covers most.
 */
skr_status skr_codec_new_with_degree(uint32_t network,
                                     size_t data_packets,
                                     size_t parity_packets,
                                     size_t payload_size,
                                     size_t degree,
                                     struct skr_codec **out);

/**
 * Frees a codec. Receivers made from it keep working.
 */
void skr_codec_free(struct skr_codec *codec);

/**
 * The network: its SKR_NETWORK_ constant, or its polynomial if it has no constant.
 */
uint32_t skr_codec_network(const struct skr_codec *codec);

/**
 * The data packets of a generation, k.
 */
size_t skr_codec_data_packets(const struct skr_codec *codec);

/**
 * The parity packets of a generation, r. It has n = k + r source payloads.
 */
size_t skr_codec_parity_packets(const struct skr_codec *codec);

/**
 * The bytes in a payload, its guard included.
 */
size_t skr_codec_payload_size(const struct skr_codec *codec);

/**
 * The most data bytes that one generation carries.
 */
size_t skr_codec_capacity(const struct skr_codec *codec);

/**
 * The degree m: the bytes in an element, or in GF(2^16) the 16-bit words.
 */
size_t skr_codec_degree(const struct skr_codec *codec);

/**
 * The interleaving depth: how many randomly corrupted packets one spare clean packet removes.
 */
size_t skr_codec_depth(const struct skr_codec *codec);

/**
 * The length of a packet's coefficient vector, in bytes.
 */
size_t skr_codec_coefficients_size(const struct skr_codec *codec);

/**
 * Turns up to skr_codec_capacity bytes of data into the n source payloads, one after the other.
 * Hand those to the network coder as its source packets. The first ones hold the data itself.
 *
 * Give each generation a number of its own, and send that in your header. Only a receiver that was
 * started on the same number accepts the generation, so late packets of an earlier one are never
 * taken for the data. The number enters the checksum, and takes no room in the payloads.
 *
 * SKR_ERR_BUFFER if the data does not fit, or `payloads_len` is not n times the payload size.
 */
skr_status skr_codec_encode_numbered(const struct skr_codec *codec,
                                     uint64_t generation,
                                     const uint8_t *data,
                                     size_t data_len,
                                     uint8_t *payloads,
                                     size_t payloads_len);

/**
 * Collects and decodes the packets of one generation at a time. One thread at a time may use it.
 */
typedef struct skr_receiver skr_receiver;

/**
 * Makes an empty receiver, started on generation 0. Call skr_receiver_start for each generation, and
 * skr_receiver_free at the end.
 */
skr_status skr_receiver_new(const struct skr_codec *codec,
                            struct skr_receiver **out);

/**
 * Frees a receiver.
 */
void skr_receiver_free(struct skr_receiver *receiver);

/**
 * Empties a receiver and keeps its memory. It then accepts only the generation that was encoded with
 * this number. Packets of any other count as corrupt.
 */
skr_status skr_receiver_start(struct skr_receiver *receiver,
                              uint64_t generation);

/**
 * Adds a packet as it came off the network, in any order and whatever its state. A redundant or
 * corrupt one is SKR_OK too. The bytes are copied. Bits past the n-th coefficient are ignored.
 *
 * SKR_ERR_BUFFER unless the lengths are skr_codec_coefficients_size and the payload size.
 */
skr_status skr_receiver_add(struct skr_receiver *receiver,
                            const uint8_t *coefficients,
                            size_t coefficients_len,
                            const uint8_t *payload,
                            size_t payload_len);

/**
 * Adds source payload number `index`, for stacks that run their own Gaussian elimination. It is
 * skr_receiver_add with a unit vector as the coefficients.
 *
 * SKR_ERR_ARGUMENT unless the index is below n; SKR_ERR_BUFFER for a wrong payload size.
 */
skr_status skr_receiver_add_source(struct skr_receiver *receiver,
                                   size_t index,
                                   const uint8_t *payload,
                                   size_t payload_len);

/**
 * The number of independent coefficient vectors so far, from 0 to n. Decoding needs at least k.
 * With a guard, each damaged packet counts as independent.
 */
size_t skr_receiver_rank(const struct skr_receiver *receiver);

/**
 * How many more packets to ask the sender for, as an estimate. On a bad link that is more than the rank is short
 * of k. It goes by this generation's damage and by what the receiver's last generations needed, so keep
 * one receiver for a link, and decode before you ask.
 *
 * It is 0 exactly if the data has been found, no datagram is missing, or the receiver has given up.
 */
size_t skr_receiver_packets_wanted(const struct skr_receiver *receiver);

/**
 * Writes the data that was sent and sets `*data_len`, or writes nothing. It may be called after
 * every packet. The first answer is final: it is given again until the next skr_receiver_start.
 *
 * SKR_NEED_MORE until then. A call guesses only so long, so when no more packets will come, call once more.
 * SKR_UNDECODABLE, which is final too, once there is more corruption than the parity can remove, and 48 or more
 * surplus packets have not singled out the damaged ones. A codec with a guard never gives up.
 * SKR_ERR_BUFFER if the data does not fit; skr_codec_capacity bytes are always enough.
 */
skr_status skr_receiver_decode(struct skr_receiver *receiver,
                               uint8_t *data,
                               size_t data_capacity,
                               size_t *data_len);

/**
 * Says what the packets up to the last decode had suffered. `*lost` is how many of the n dimensions
 * sent they did not span, and `*corrupt` how many they spanned that were never sent: at most the
 * number of packets corrupted, however far each spread. Corrupt ones in packets that did not raise the
 * rank stop counting at depth times r, or 256. In GF(2^16), a packet with few wrong bytes may count as
 * half of one. With a guard, it is what that left to the parity. Either pointer may be NULL.
 *
 * SKR_NEED_MORE if skr_receiver_decode has not found the data since the last start.
 */
skr_status skr_receiver_damage(const struct skr_receiver *receiver,
                               size_t *lost,
                               size_t *corrupt);

/**
 * Says, after a decode, whether a packet was damaged. `*wrong_bytes` is how many bytes of its payload
 * are not what its coefficients should give: 0 for a clean packet, a few after bit errors, and nearly
 * all if a coefficient is wrong. The packet need not have been added, and is not added now.
 *
 * Damage that a relay took in is in nearly all that it sends, in the same bytes. Count by the link
 * that packets came in on, to find a bad one.
 *
 * SKR_NEED_MORE if skr_receiver_decode has not found the data since the last start, or if a datagram
 * is missing. SKR_ERR_BUFFER as for skr_receiver_add.
 */
skr_status skr_receiver_check_packet(struct skr_receiver *receiver,
                                     const uint8_t *coefficients,
                                     size_t coefficients_len,
                                     const uint8_t *payload,
                                     size_t payload_len,
                                     size_t *wrong_bytes);

/**
 * As skr_codec_new, for payloads that start with a guard: check bytes over the packet, its coefficients
 * included, that hold in every combination of packets. A receiver mends most damage with it, and needs no
 * parity for that. Every call that takes a codec takes this one. Both ends must use the same five values.
 *
 * The guard has at least `guard_size` of the `payload_size` bytes. With parity, the degree is the best
 * fit of skr_codec_new_with_degree for the rest, and bytes that no element would cover join the guard. With
 * no parity the degree is 1, and the guard is as asked, but for rounding up to a word in GF(2^16).
 *
 * SKR_ERR_ARGUMENT, with the sizes that do fit, for a guard that leaves no room for the data or is too
 * small. Two bytes for every 255 or fewer of the coefficients and payload together are always enough.
 * Otherwise it fails as skr_codec_new does.
 */
skr_status skr_codec_new_guarded(uint32_t network,
                                 size_t data_packets,
                                 size_t parity_packets,
                                 size_t payload_size,
                                 size_t guard_size,
                                 struct skr_codec **out);

/**
 * The bytes at the start of each payload that are its guard; 0 for a codec without one.
 */
size_t skr_codec_guard_size(const struct skr_codec *codec);

/**
 * For a relay, or a stack that keeps its own decoder: checks one packet, coded or not, and mends it in
 * place. `*wrong_bytes`, which may be NULL, is how many it changed, so 0 for a clean packet. It needs no
 * receiver, and allocates nothing.
 *
 * SKR_UNDECODABLE if it cannot, and then the packet is as it was. Of the packets that it cannot put right,
 * fewer than 1 in 1000 come back changed into a wrong one, so the smallest guards only detect. A packet of
 * one repeated byte other than zero is refused too. docs/guards.md says which damage a guard cannot see.
 *
 * SKR_ERR_ARGUMENT for a codec without a guard, or for buffers that overlap. SKR_ERR_BUFFER unless the
 * lengths are skr_codec_coefficients_size and the payload size, so pad a short datagram with zeros first.
 */
skr_status skr_codec_mend_packet(const struct skr_codec *codec,
                                 uint8_t *coefficients,
                                 size_t coefficients_len,
                                 uint8_t *payload,
                                 size_t payload_len,
                                 size_t *wrong_bytes);

/**
 * Says what the guard has made of the packets since the last start, so that a sender can adapt it. Each
 * packet but an exact copy is counted once: as `clean`; as `mended`, alone or with others; as `trapped`, if
 * it became a clean one once corrupt packets were taken out of it; or as `given_up`. A later decode may still
 * mend one of those. `*bytes_mended` is the wrong bytes in the mended ones. Any pointer may be NULL.
 *
 * SKR_ERR_ARGUMENT if the receiver's codec has no guard.
 */
skr_status skr_receiver_guard_counts(const struct skr_receiver *receiver,
                                     size_t *clean,
                                     size_t *mended,
                                     size_t *trapped,
                                     size_t *given_up,
                                     size_t *bytes_mended);

/**
 * Writes a coefficient vector whose first `count` symbols are drawn from the seed, and whose others are
 * zero. It is never all zeros, and the rule is frozen, so a packet can carry the seed in its place.
 *
 * SKR_ERR_ARGUMENT unless `count` is from 1 to n. SKR_ERR_BUFFER unless the length is
 * skr_codec_coefficients_size.
 */
skr_status skr_codec_draw_coefficients(const struct skr_codec *codec,
                                       uint64_t seed,
                                       size_t count,
                                       uint8_t *coefficients,
                                       size_t coefficients_len);

/**
 * Writes the combination of the n source payloads that has these coefficients, in the network's field. A
 * payload whose coefficient is zero is not read, so datagrams can be combined before their generation is
 * full. It allocates nothing, unless the output overlaps an input.
 *
 * SKR_ERR_BUFFER unless the lengths are n times the payload size, skr_codec_coefficients_size and the
 * payload size.
 */
skr_status skr_codec_combine(const struct skr_codec *codec,
                             const uint8_t *payloads,
                             size_t payloads_len,
                             const uint8_t *coefficients,
                             size_t coefficients_len,
                             uint8_t *payload,
                             size_t payload_len);

/**
 * The dimensions that skr_receiver_recode draws from, 0 to n. They are those of the packets that passed
 * the guard or that skr_codec_mend_packet would mend, and of confirmed datagrams. Once the generation is
 * decoded, or no datagram is missing, they are all n. Until then, a relay that has sent so many packets
 * can wait.
 */
size_t skr_receiver_sure_rank(const struct skr_receiver *receiver);

/**
 * For a relay: writes a packet that is a non-zero combination of those dimensions, drawn from the seed. Use a
 * new seed for each packet. It does not decode, so also call skr_receiver_decode or
 * skr_receiver_next_datagram as packets come.
 *
 * SKR_NEED_MORE if the sure rank is 0. SKR_ERR_BUFFER unless the lengths are skr_codec_coefficients_size and
 * the payload size. SKR_ERR_ARGUMENT for buffers that overlap.
 */
skr_status skr_receiver_recode(struct skr_receiver *receiver,
                               uint64_t seed,
                               uint8_t *coefficients,
                               size_t coefficients_len,
                               uint8_t *payload,
                               size_t payload_len);

/**
 * Protects your own header, which no guard covers. It writes two parts of `part_len` bytes, to send at the
 * start and at the end of a frame. `front` begins with the header as it is. It allocates nothing.
 *
 * A header has 1 to 64 bytes, and a part at least 3 more and at most 127. SKR_ERR_LIMIT for more, and
 * SKR_ERR_ARGUMENT for fewer, or for parts that overlap.
 */
skr_status skr_header_protect(const uint8_t *header,
                              size_t header_len,
                              uint8_t *front,
                              uint8_t *back,
                              size_t part_len);

/**
 * Writes the header if either part is intact, or if together they have at most
 * part_len - header_len / 2 - 1 wrong bytes. It allocates nothing.
 *
 * Otherwise SKR_UNDECODABLE, but for fewer than 1 in 2^22 of any accidents. So also if the two parts are
 * those of different headers. The lengths are refused as by skr_header_protect.
 */
skr_status skr_header_recover(const uint8_t *front,
                              const uint8_t *back,
                              size_t part_len,
                              uint8_t *header,
                              size_t header_len);

/**
 * Sets `*parity_packets` to the fewest with which a generation on this network survives all of these at once:
 *
 * - `corrupt_any`: corrupt packets of any content, for certain;
 * - `corrupt_random`: further ones whose payload is random, with overwhelming probability;
 * - `lost`: how far the clean packets that arrive may fall short of n independent ones.
 *
 * Most relays keep only n packets, so one that is corrupted before a relay displaces a clean one
 * for good: count it as corrupt and as lost. If the network sends just n packets, do the same for
 * every corrupt one, and add those that are dropped. `lost` is 0 only if the network keeps sending,
 * and either the damage is all on the last hop or the relays keep everything.
 *
 * SKR_ERR_LIMIT if no generation of these sizes does; otherwise it fails as skr_codec_new does.
 */
skr_status skr_parity_needed_on(uint32_t network,
                                size_t data_packets,
                                size_t payload_size,
                                size_t corrupt_any,
                                size_t corrupt_random,
                                size_t lost,
                                size_t *parity_packets);

/**
 * For skr_parity_for_path_on: bit errors reach the coefficients too. Leave it out if the stack drops
 * packets whose header fails a check of its own, which saves much parity.
 */
#define SKR_PATH_NOISY_COEFFICIENTS 1

/**
 * For skr_guard_for_path: the last hop fades, or has bursts of dozens of bytes, and is nearly clean in
 * between. Its bit error rate then does not matter, because surplus packets mend that, not the guard.
 */
#define SKR_PATH_BURSTS 2

/**
 * Sets `*parity_packets` to enough for a path whose relays keep n packets each, and whose last
 * sender goes on until the receiver has decoded. Loss then costs no parity.
 *
 * Damage before a relay costs more than damage on the last hop, so each is given apart: as packets
 * of any content in each generation, and as the chance that a bit flips. For the links into relays,
 * add up the counts, and the rates. `failure_rate` is the share of generations that bit errors may
 * make undecodable, such as 0.001. The estimate takes errors to be independent, and errs on the safe
 * side. It counts on few surplus packets, and with more a last hop needs less.
 * `flags` is 0 or SKR_PATH_NOISY_COEFFICIENTS.
 *
 * SKR_ERR_ARGUMENT for an unknown flag, or a rate that is not at least 0 and below 1. Otherwise it
 * fails as skr_parity_needed_on does.
 */
skr_status skr_parity_for_path_on(uint32_t network,
                                  size_t data_packets,
                                  size_t payload_size,
                                  size_t corrupt_before_relay,
                                  size_t corrupt_last_hop,
                                  double bit_error_rate_before_relay,
                                  double bit_error_rate_last_hop,
                                  double failure_rate,
                                  uint32_t flags,
                                  size_t *parity_packets);

/**
 * Sets `*guard_size` to the guard for skr_codec_new_guarded with which most data arrives for each byte that
 * is sent, on a path whose last sender goes on until the receiver has decoded.
 *
 * The rates are the chance that a bit flips, in the coefficients too. For links into relays that keep n
 * packets and pass damage on, add them up. If the relays call skr_codec_mend_packet, give 0 there, and the
 * worst link's rate as the last hop's: the guard is then one with which they drop few packets.
 * `failure_rate` is the share of generations that damage before a relay may ruin for good, such as 0.01;
 * the estimate errs on the safe side. `flags` is 0 or SKR_PATH_BURSTS.
 *
 * SKR_ERR_LIMIT if no guard is enough. SKR_ERR_ARGUMENT for an unknown flag, or a rate that is not at least 0
 * and below 1. Otherwise it fails as skr_codec_new_guarded does.
 */
skr_status skr_guard_for_path(uint32_t network,
                              size_t data_packets,
                              size_t parity_packets,
                              size_t payload_size,
                              double bit_error_rate_before_relay,
                              double bit_error_rate_last_hop,
                              double failure_rate,
                              uint32_t flags,
                              size_t *guard_size);

/**
 * Sends datagrams of any length without waiting for a generation to fill. Data packet i carries
 * datagram i, with a checksum of its own. One thread at a time may use it.
 */
typedef struct skr_sender skr_sender;

/**
 * The longest datagram. A datagram takes 13 bytes of its payload more than its own.
 */
size_t skr_codec_datagram_capacity(const struct skr_codec *codec);

/**
 * Makes a codec like another, whose parity is only as long as the longest datagram needs: see
 * skr_sender_parity. It has the same sizes, degree and guard, and every call that takes a codec takes it. But its
 * parity is other bytes, so both ends must use it. Free it with skr_codec_free.
 */
skr_status skr_codec_new_compact(const struct skr_codec *codec,
                                 struct skr_codec **out);

/**
 * Makes a sender, started on generation 0, which an inbox refuses: call skr_sender_start_next before each
 * generation, the first too. Free it with skr_sender_free.
 *
 * SKR_ERR_ARGUMENT if the codec's payloads have no room for those 13 bytes.
 */
skr_status skr_sender_new(const struct skr_codec *codec,
                          struct skr_sender **out);

/**
 * Frees a sender.
 */
void skr_sender_free(struct skr_sender *sender);

/**
 * Starts an empty generation with the next number, and sets `*generation` to that, for the packets' headers.
 *
 * The upper 32 bits of a number are the sender's name, and the lower 32 count up and may wrap round. While
 * the name is 0, as that of a new sender is, this draws one from the system's random bytes. So a sender that
 * restarts is a new one to an inbox. After a fork, only one of the processes may go on with a sender.
 *
 * SKR_ERR_INTERNAL if the system gives no random bytes.
 */
skr_status skr_sender_start_next(struct skr_sender *sender,
                                 uint64_t *generation);

/**
 * Starts an empty generation with a number of your own, as a simulation that must be repeatable does. Never
 * use a number twice. A receiver must be started with the same number, and an inbox needs numbers like those
 * of skr_sender_start_next.
 */
skr_status skr_sender_start(struct skr_sender *sender,
                            uint64_t generation);

/**
 * Writes the next source payload, ready to send. All bytes from `*used` on are zeros, and need not
 * be sent. The datagram may be empty.
 *
 * SKR_ERR_BUFFER if the datagram is too long, or `payload_len` is not the payload size. SKR_ERR_LIMIT
 * if the generation has its k datagrams, and SKR_ERR_ARGUMENT if it was finished.
 */
skr_status skr_sender_add(struct skr_sender *sender,
                          const uint8_t *datagram,
                          size_t datagram_len,
                          uint8_t *payload,
                          size_t payload_len,
                          size_t *used);

/**
 * Ends the generation, however few datagrams it has, and writes all n source payloads. The first are
 * those that skr_sender_add gave, then come the empty places, and the last r are the parity. It may be
 * called again, with the same result.
 *
 * SKR_ERR_BUFFER unless `payloads_len` is n times the payload size.
 */
skr_status skr_sender_finish(struct skr_sender *sender,
                             uint8_t *payloads,
                             size_t payloads_len);

/**
 * Says what to send of the parity, for the datagrams so far. The first `*packets` parity payloads keep the
 * codec's ratio of parity to data, rounded up. Any that many packets can then be lost, if the receiver is told
 * the count of datagrams. All bytes of all n payloads from `*used` on are zeros, and need not be sent. With a
 * codec from skr_codec_new_compact, that is less than one element past the longest datagram. Either pointer may
 * be NULL.
 */
skr_status skr_sender_parity(const struct skr_sender *sender,
                             size_t *packets,
                             size_t *used);

/**
 * Makes a receiver for what an skr_sender sends, started on generation 0. Free it with
 * skr_receiver_free.
 *
 * Packets go in by skr_receiver_add and skr_receiver_add_source. Here a payload may be short, and
 * counts as padded with zeros. skr_receiver_decode and skr_receiver_damage give SKR_ERR_ARGUMENT for
 * such a receiver, and the calls below do for any other.
 *
 * It fails as skr_sender_new does.
 */
skr_status skr_receiver_new_for_datagrams(const struct skr_codec *codec,
                                          struct skr_receiver **out);

/**
 * Says that the generation has only this many datagrams, so that the empty places need not be sent.
 * Of several counts the least holds, but one that a confirmed datagram contradicts is ignored. Any other
 * wrong count may cost repairs, and never yields a wrong datagram.
 *
 * SKR_ERR_ARGUMENT for a count above k.
 */
skr_status skr_receiver_set_datagram_count(struct skr_receiver *receiver,
                                           size_t count);

/**
 * Writes a confirmed datagram that it has not given before, and sets `*datagram_len` and `*index`,
 * its place in the generation. `index` may be NULL. After each packet, call it until it fails.
 *
 * SKR_NEED_MORE if there is none for now, or none is left. SKR_UNDECODABLE if the rest is beyond
 * repair; a datagram that comes uncoded and clean is still given after that. SKR_ERR_BUFFER if the
 * datagram does not fit, and then it stays next.
 */
skr_status skr_receiver_next_datagram(struct skr_receiver *receiver,
                                      uint8_t *datagram,
                                      size_t datagram_capacity,
                                      size_t *datagram_len,
                                      size_t *index);

/**
 * How many of the k places are not confirmed. Those that a count says are empty are left out, unless a
 * datagram has come after them. At 0, once skr_receiver_next_datagram has failed, the generation is done.
 * 0 for any other receiver.
 */
size_t skr_receiver_missing_datagrams(const struct skr_receiver *receiver);

/**
 * Takes the packets of any generations and senders, in any order and with any copies, and gives each
 * datagram once. One thread at a time may use it.
 *
 * Its generations are numbered by skr_sender_start_next. It remembers the 256 senders whose datagrams it gave
 * last, and the last 1024 generations of each. Of those, every clean uncoded datagram comes out, and none comes
 * twice. Older packets of those senders are dropped and counted. A sender that it has forgotten is a new one,
 * so a late copy or a late parity packet of that sender can give a datagram again.
 */
typedef struct skr_inbox skr_inbox;

/**
 * Makes an inbox that keeps the packets of so many incomplete generations at a time, to repair them. When it
 * needs room for another, it gives up one of the sender that has most. Free it with skr_inbox_free.
 *
 * SKR_ERR_ARGUMENT for 0 generations, or as for skr_sender_new. SKR_ERR_LIMIT for more than 256.
 */
skr_status skr_inbox_new(const struct skr_codec *codec,
                         size_t generations,
                         struct skr_inbox **out);

/**
 * Frees an inbox.
 */
void skr_inbox_free(struct skr_inbox *inbox);

/**
 * Adds a packet of that generation, as skr_receiver_add does for datagrams. `count` is as for
 * skr_receiver_set_datagram_count, or any number above k if the packet does not tell. A late packet or a copy is
 * SKR_OK too.
 *
 * SKR_ERR_ARGUMENT if the upper 32 bits of `generation` are 0. SKR_ERR_LIMIT while 256 datagrams are waiting
 * to be taken, or k times the inbox's generations if that is more: take them, and add the packet again.
 */
skr_status skr_inbox_add(struct skr_inbox *inbox,
                         uint64_t generation,
                         size_t count,
                         const uint8_t *coefficients,
                         size_t coefficients_len,
                         const uint8_t *payload,
                         size_t payload_len);

/**
 * The same for source payload number `index`. SKR_ERR_ARGUMENT unless that is below n.
 */
skr_status skr_inbox_add_source(struct skr_inbox *inbox,
                                uint64_t generation,
                                size_t count,
                                size_t index,
                                const uint8_t *payload,
                                size_t payload_len);

/**
 * Writes a confirmed datagram that it has not given before, and sets `*datagram_len`. `*generation` and
 * `*index`, which may be NULL, say which it is. After each packet, call it until it fails.
 *
 * SKR_NEED_MORE if there is none for now. SKR_ERR_BUFFER if the datagram does not fit, and then it stays next.
 */
skr_status skr_inbox_next_datagram(struct skr_inbox *inbox,
                                   uint8_t *datagram,
                                   size_t datagram_capacity,
                                   size_t *datagram_len,
                                   uint64_t *generation,
                                   size_t *index);

/**
 * Says what became of the datagrams so far. Of those that it gave, `*clean` came as they were sent,
 * `*mended` came damaged, and `*repaired` came only in other packets. `*lost` is an estimate of those that were
 * sent and have not come: a generation whose count never came is taken to be of its sender's usual size. A
 * repair lowers it again, and an outage shows once a datagram has come after it. If it keeps rising, send more
 * parity. Any pointer may be NULL.
 */
skr_status skr_inbox_counts(const struct skr_inbox *inbox,
                            uint64_t *clean,
                            uint64_t *mended,
                            uint64_t *repaired,
                            uint64_t *lost);

/**
 * Says how many packets it has dropped unused. `*too_late` were 1024 generations or more behind their sender's
 * newest. `*no_room` waited in vain for their generation to be one of those that the inbox keeps. Frames of noise
 * are among these; if it keeps rising without any, make an inbox for more generations. Either pointer may be NULL.
 */
skr_status skr_inbox_dropped_packets(const struct skr_inbox *inbox,
                                     uint64_t *too_late,
                                     uint64_t *no_room);

#ifndef SKR_PACKETS_ONLY

/* ---- Codes: Gabidulin, linearized Reed-Solomon, Guruswami-Xing and Mahdavifar-Vardy; channels. ---- */

/**
 * An interleaved Gabidulin code; depth 1 is a plain one. Immutable, so threads may share it.
 *
 * A message is the sum of the dimensions in elements. Row i of its codeword is the polynomial with
 * the next `dimensions[i]` of those as its coefficients, evaluated at the points. A word is its
 * rows, one after the other.
 */
typedef struct skr_gabidulin skr_gabidulin;

/* Described below. */
struct skr_ring;

/**
 * Makes a code of `depth` rows with the given dimensions. `points` is `length` elements, or empty
 * for the default points 1, y, y^2, ... Free it with skr_gabidulin_free.
 *
 * SKR_ERR_ARGUMENT unless 1 <= each dimension <= length <= m, the points are independent over
 * GF(q), and the ring has no derivation and a twist coprime to m. SKR_ERR_LIMIT for a depth above
 * 65536, or more than 2^22 elements in a word.
 */
skr_status skr_gabidulin_new(const struct skr_ring *ring,
                             size_t length,
                             const size_t *dimensions,
                             size_t depth,
                             const uint8_t *points,
                             size_t points_len,
                             struct skr_gabidulin **out);

/**
 * Frees a code. Decoders made from it keep working.
 */
void skr_gabidulin_free(struct skr_gabidulin *code);

/**
 * The bytes in a message.
 */
size_t skr_gabidulin_message_size(const struct skr_gabidulin *code);

/**
 * The bytes in a codeword or a received word.
 */
size_t skr_gabidulin_word_size(const struct skr_gabidulin *code);

/**
 * The least rank distance between codewords: length - (largest dimension) + 1.
 */
size_t skr_gabidulin_distance(const struct skr_gabidulin *code);

/**
 * The rank up to which every error is corrected: (distance - 1) / 2.
 */
size_t skr_gabidulin_sure_radius(const struct skr_gabidulin *code);

/**
 * The rank t_max up to which a random error is corrected with high probability, and past which
 * none is: the largest t below the distance with t <= the sum of (length - dimension - t).
 */
size_t skr_gabidulin_max_radius(const struct skr_gabidulin *code);

/**
 * Writes the code's `length` points.
 */
skr_status skr_gabidulin_points(const struct skr_gabidulin *code,
                                uint8_t *points,
                                size_t points_len);

/**
 * Writes the generator matrix of one interleaved row: `dimensions[row]` rows of `length` elements. Row i
 * is theta^i of the points, and a codeword is the message times this matrix.
 */
skr_status skr_gabidulin_generator_matrix(const struct skr_gabidulin *code,
                                          size_t row,
                                          uint8_t *matrix,
                                          size_t matrix_len);

/**
 * Writes its parity-check matrix: `length - dimensions[row]` rows of `length` elements, each theta of
 * the one before. The codewords are the words whose dot product with every row is zero.
 */
skr_status skr_gabidulin_parity_check_matrix(const struct skr_gabidulin *code,
                                             size_t row,
                                             uint8_t *matrix,
                                             size_t matrix_len);

/**
 * Writes the codeword of a message. The lengths are those that the two size getters give.
 */
skr_status skr_gabidulin_encode(const struct skr_gabidulin *code,
                                const uint8_t *message,
                                size_t message_len,
                                uint8_t *codeword,
                                size_t codeword_len);

/**
 * The error of every row is its own values times one matrix of scalars, as in a network.
 */
#define SKR_ERRORS_SHARED_LOCATIONS 1

/**
 * All entries of the error lie in one subspace of the field. At depth 1 the models are the same.
 */
#define SKR_ERRORS_SHARED_VALUES 2

/**
 * A decoder for one code and error model, with its scratch memory. One thread at a time may use it.
 */
typedef struct skr_gabidulin_decoder skr_gabidulin_decoder;

/**
 * Makes a decoder for errors of one of the SKR_ERRORS_ models. Free it with
 * skr_gabidulin_decoder_free. SKR_ERR_ARGUMENT for an unknown model.
 */
skr_status skr_gabidulin_decoder_new(const struct skr_gabidulin *code,
                                     uint32_t error_model,
                                     struct skr_gabidulin_decoder **out);

/**
 * Frees a decoder.
 */
void skr_gabidulin_decoder_free(struct skr_gabidulin_decoder *decoder);

/**
 * Writes the message of the codeword nearest to the received word, and sets `*error_rank`, which
 * may be NULL, to its distance. That codeword is always within skr_gabidulin_max_radius, and nearer
 * than every other. Anything else is SKR_UNDECODABLE.
 *
 * There is no checksum: an error past the radius may give another message with SKR_OK.
 */
skr_status skr_gabidulin_decode(struct skr_gabidulin_decoder *decoder,
                                const uint8_t *received,
                                size_t received_len,
                                uint8_t *message,
                                size_t message_len,
                                size_t *error_rank);

/**
 * As skr_gabidulin_decode, when parts of the error are half known. A row erasure is an error value
 * at an unknown location: one element in `values`. A column erasure is a location with an unknown
 * value: `length` scalars in `locations`, such as a unit vector for one unreadable position.
 *
 * What the model shares is given once. The other kind is given for every row, the same number for
 * each, and the first row's first. `*error_rank` does not count the erasures.
 *
 * With t errors, rho row erasures and gamma column erasures, it succeeds whenever
 * 2 t + rho + gamma < distance. SKR_ERR_LIMIT for more than `length` erasures of one kind.
 */
skr_status skr_gabidulin_decode_erasures(struct skr_gabidulin_decoder *decoder,
                                         const uint8_t *received,
                                         size_t received_len,
                                         const uint8_t *values,
                                         size_t values_len,
                                         const uint8_t *locations,
                                         size_t locations_len,
                                         uint8_t *message,
                                         size_t message_len,
                                         size_t *error_rank);

/**
 * Writes every message whose codeword is within `radius` of the received word, and sets `*count`. The
 * nearest come first, and those that are equally near in the order of their bytes. An empty list is
 * SKR_UNDECODABLE, with `*count` set to 0.
 *
 * Up to skr_gabidulin_max_radius there is mostly one candidate to try. Each rank past it multiplies
 * that by up to q^(m (depth + 1)). The list is no longer than the number of candidates.
 *
 * SKR_ERR_LIMIT, before any search, if there are more than `max_candidates`. SKR_ERR_ARGUMENT unless
 * the radius is below the code's distance.
 */
skr_status skr_gabidulin_list_decode(struct skr_gabidulin_decoder *decoder,
                                     const uint8_t *received,
                                     size_t received_len,
                                     size_t radius,
                                     uint64_t max_candidates,
                                     uint8_t *list,
                                     size_t list_capacity,
                                     size_t *count);

/**
 * Sets `*candidates` to how many skr_gabidulin_list_decode would try, or to UINT64_MAX if they are more.
 * Each takes less time than skr_gabidulin_decode, and so does this.
 */
skr_status skr_gabidulin_list_cost(struct skr_gabidulin_decoder *decoder,
                                   const uint8_t *received,
                                   size_t received_len,
                                   size_t radius,
                                   uint64_t *candidates);

/**
 * An interleaved linearized Reed-Solomon code. Immutable, so threads may share it.
 *
 * Its positions are cut into blocks, and the weight of a word is the sum of its blocks' ranks. A block
 * has points of its own and a representative a, and there x takes a value v to theta(v) a. Messages and
 * words are laid out as for skr_gabidulin, which is the code with one block and a = 1.
 */
typedef struct skr_lrs skr_lrs;

/**
 * Makes a code of `depth` rows with the given dimensions. Its length is the sum of the `block_lengths`.
 * `representatives` is an element for each block, and `points` all points, block by block. Either may be
 * empty, for defaults that never change. Free it with skr_lrs_free.
 *
 * SKR_ERR_ARGUMENT unless there are from 1 to q - 1 blocks, each from 1 to m long, the representatives have
 * different norms by skr_field_norm and none is zero, each block's points are independent over GF(q),
 * 1 <= each dimension <= length, and the ring is as for skr_gabidulin_new. The limits are those of that call too.
 */
skr_status skr_lrs_new(const struct skr_ring *ring,
                       const size_t *block_lengths,
                       size_t blocks,
                       const size_t *dimensions,
                       size_t depth,
                       const uint8_t *representatives,
                       size_t representatives_len,
                       const uint8_t *points,
                       size_t points_len,
                       struct skr_lrs **out);

/**
 * Frees a code. Decoders made from it keep working.
 */
void skr_lrs_free(struct skr_lrs *code);

/**
 * The bytes in a message.
 */
size_t skr_lrs_message_size(const struct skr_lrs *code);

/**
 * The bytes in a codeword or a received word.
 */
size_t skr_lrs_word_size(const struct skr_lrs *code);

/**
 * The bytes in one packet of this shot: its block's length in scalars, then an element for each row.
 * 0 if there is no such shot.
 */
size_t skr_lrs_packet_size(const struct skr_lrs *code,
                           size_t shot);

/**
 * The bytes in the packets that all shots send.
 */
size_t skr_lrs_packets_size(const struct skr_lrs *code);

/**
 * The least sum-rank distance between codewords: length - (largest dimension) + 1.
 */
size_t skr_lrs_distance(const struct skr_lrs *code);

/**
 * The weight up to which every error is corrected: (distance - 1) / 2.
 */
size_t skr_lrs_sure_radius(const struct skr_lrs *code);

/**
 * The weight up to which a random error is corrected with high probability, and past which none is.
 * It is as for skr_gabidulin_max_radius.
 */
size_t skr_lrs_max_radius(const struct skr_lrs *code);

/**
 * Sets `*injected` to the most random dimensions that skr_lrs_decode_packets removes with high probability,
 * beside so many `lost` in all shots: the sum of (length - dimension - lost) over the rows.
 *
 * SKR_UNDECODABLE unless `lost` is below the distance.
 */
skr_status skr_lrs_max_injected(const struct skr_lrs *code,
                                size_t lost,
                                size_t *injected);

/**
 * Writes all the code's points, block by block.
 */
skr_status skr_lrs_points(const struct skr_lrs *code, uint8_t *points, size_t points_len);

/**
 * Writes each block's representative.
 */
skr_status skr_lrs_representatives(const struct skr_lrs *code,
                                   uint8_t *representatives,
                                   size_t representatives_len);

/**
 * Writes the codeword of a message. The lengths are those that the size getters give.
 */
skr_status skr_lrs_encode(const struct skr_lrs *code,
                          const uint8_t *message,
                          size_t message_len,
                          uint8_t *codeword,
                          size_t codeword_len);

/**
 * Writes the packets to send, shot after shot. Each block is one shot, and has a packet for each of its
 * positions: a unit vector, then that column of the codeword. `packets_len` is skr_lrs_packets_size.
 */
skr_status skr_lrs_encode_packets(const struct skr_lrs *code,
                                  const uint8_t *message,
                                  size_t message_len,
                                  uint8_t *packets,
                                  size_t packets_len);

/**
 * Sets `*weight` to the sum of the ranks of a word's blocks, in one of the SKR_ERRORS_ models.
 */
skr_status skr_lrs_weight(const struct skr_lrs *code,
                          uint32_t error_model,
                          const uint8_t *word,
                          size_t word_len,
                          size_t *weight);

/**
 * A decoder for one code and error model, with its scratch memory. One thread at a time may use it.
 */
typedef struct skr_lrs_decoder skr_lrs_decoder;

/**
 * Makes a decoder for errors of one of the SKR_ERRORS_ models, which holds within each block. Free it
 * with skr_lrs_decoder_free. SKR_ERR_ARGUMENT for an unknown model.
 */
skr_status skr_lrs_decoder_new(const struct skr_lrs *code,
                               uint32_t error_model,
                               struct skr_lrs_decoder **out);

/**
 * Frees a decoder.
 */
void skr_lrs_decoder_free(struct skr_lrs_decoder *decoder);

/**
 * Writes the message of the codeword nearest to the received word, and sets `*error_weight`, which
 * may be NULL, to its distance. That codeword is always within skr_lrs_max_radius, and nearer than
 * every other. Anything else is SKR_UNDECODABLE.
 *
 * There is no checksum: an error past the radius may give another message with SKR_OK.
 */
skr_status skr_lrs_decode(struct skr_lrs_decoder *decoder,
                          const uint8_t *received,
                          size_t received_len,
                          uint8_t *message,
                          size_t message_len,
                          size_t *error_weight);

/**
 * As skr_lrs_decode, when parts of the error are half known. Block b has `value_counts[b]` row erasures and
 * `location_counts[b]` column erasures. `values` and `locations` hold them block after block, each block's as
 * skr_gabidulin_decode_erasures takes them. `*error_weight` does not count them.
 *
 * With an error of weight t and e erasures in all, it succeeds whenever 2 t + e < distance. SKR_ERR_BUFFER
 * unless `blocks` is the code's, and the lengths go with the counts. SKR_ERR_LIMIT if a block has more row
 * erasures than the code is long, or more column erasures than the block is.
 */
skr_status skr_lrs_decode_erasures(struct skr_lrs_decoder *decoder,
                                   const uint8_t *received,
                                   size_t received_len,
                                   const uint8_t *values,
                                   size_t values_len,
                                   const size_t *value_counts,
                                   const uint8_t *locations,
                                   size_t locations_len,
                                   const size_t *location_counts,
                                   size_t blocks,
                                   uint8_t *message,
                                   size_t message_len,
                                   size_t *error_weight);

/**
 * Writes the message, from packets as they were received: `packet_counts[b]` of each shot b in turn, in any
 * order, dependent or zero. `*distance`, which may be NULL, is the dimensions lost and injected in all shots.
 *
 * It succeeds whenever those are fewer than skr_lrs_distance, and with high probability up to
 * skr_lrs_max_injected random ones. Past that it is SKR_UNDECODABLE, or another message whose packets
 * are that near: there is no checksum.
 *
 * SKR_ERR_BUFFER unless `shots` is the number of blocks, and `packets_len` goes with the counts.
 * SKR_ERR_ARGUMENT unless the decoder is for SKR_ERRORS_SHARED_LOCATIONS.
 */
skr_status skr_lrs_decode_packets(struct skr_lrs_decoder *decoder,
                                  const uint8_t *packets,
                                  size_t packets_len,
                                  const size_t *packet_counts,
                                  size_t shots,
                                  uint8_t *message,
                                  size_t message_len,
                                  size_t *distance);

/**
 * A Guruswami-Xing code: a plain Gabidulin code of twist 1 whose points span a subfield, which lets a
 * single word be decoded past half the distance. Immutable, so threads may share it.
 *
 * A message is `dimension` elements, and a word is `length` elements.
 */
typedef struct skr_gx skr_gx;

/* Described below. */
struct skr_field;

/**
 * Makes a code, with points that never change. Its decoder reads a word together with `depth` - 1 of
 * its conjugates, as if it were interleaved; m / length reaches furthest. Free it with skr_gx_free.
 *
 * SKR_ERR_ARGUMENT unless the length divides the field's degree m, 1 <= dimension <= length, and
 * 1 <= depth <= m / length.
 */
skr_status skr_gx_new(const struct skr_field *field,
                      size_t length,
                      size_t dimension,
                      size_t depth,
                      struct skr_gx **out);

/**
 * The same as Guruswami and Wang restrict it: each element of a message lies in a subspace of its own
 * over GF(q). That lowers the rate, and leaves fewer candidates when the answer is not unique.
 *
 * `bases` is `subspace_dimension` elements for each message element in turn. If it is empty, they are
 * drawn from the seed, in a way that never changes.
 *
 * SKR_ERR_ARGUMENT also unless 1 <= subspace_dimension <= m, and each basis is independent.
 */
skr_status skr_gx_new_with_subspaces(const struct skr_field *field,
                                     size_t length,
                                     size_t dimension,
                                     size_t depth,
                                     size_t subspace_dimension,
                                     uint64_t seed,
                                     const uint8_t *bases,
                                     size_t bases_len,
                                     struct skr_gx **out);

/**
 * Frees a code. Decoders made from it keep working.
 */
void skr_gx_free(struct skr_gx *code);

/**
 * The bytes in a message.
 */
size_t skr_gx_message_size(const struct skr_gx *code);

/**
 * The bytes in a codeword or a received word.
 */
size_t skr_gx_word_size(const struct skr_gx *code);

/**
 * The rank up to which a random error is corrected with high probability:
 * depth * (length - dimension) / (depth + 1). Up to (length - dimension) / 2, every error is.
 */
size_t skr_gx_max_radius(const struct skr_gx *code);

/**
 * Writes the code's `length` points.
 */
skr_status skr_gx_points(const struct skr_gx *code, uint8_t *points, size_t points_len);

/**
 * Writes the bases of the subspaces, as skr_gx_new_with_subspaces takes them. For a code from
 * skr_gx_new, here and in the next two calls, each basis is 1, y, ..., y^(m-1).
 */
skr_status skr_gx_subspaces(const struct skr_gx *code, uint8_t *bases, size_t bases_len);

/**
 * Makes a message from any dimension * subspace_dimension scalars: its coordinates in those bases.
 */
skr_status skr_gx_message_from_scalars(const struct skr_gx *code,
                                       const uint8_t *scalars,
                                       size_t scalars_len,
                                       uint8_t *message,
                                       size_t message_len);

/**
 * The reverse. SKR_ERR_ARGUMENT for an element outside its subspace.
 */
skr_status skr_gx_message_to_scalars(const struct skr_gx *code,
                                     const uint8_t *message,
                                     size_t message_len,
                                     uint8_t *scalars,
                                     size_t scalars_len);

/**
 * Writes the codeword of a message. SKR_ERR_ARGUMENT for an element outside its subspace.
 */
skr_status skr_gx_encode(const struct skr_gx *code,
                         const uint8_t *message,
                         size_t message_len,
                         uint8_t *codeword,
                         size_t codeword_len);

/**
 * A decoder for one code, with its scratch memory. One thread at a time may use it.
 */
typedef struct skr_gx_decoder skr_gx_decoder;

/**
 * Makes a decoder. Free it with skr_gx_decoder_free.
 */
skr_status skr_gx_decoder_new(const struct skr_gx *code, struct skr_gx_decoder **out);

/**
 * Frees a decoder.
 */
void skr_gx_decoder_free(struct skr_gx_decoder *decoder);

/**
 * Writes the message of the codeword nearest to the received word, and sets `*error_rank`, which may
 * be NULL, to its distance. That codeword is always within skr_gx_max_radius, and nearer than every
 * other. Anything else is SKR_UNDECODABLE, and then the next two calls say more.
 *
 * There is no checksum: an error past the radius may give another message with SKR_OK.
 */
skr_status skr_gx_decode(struct skr_gx_decoder *decoder,
                         const uint8_t *received,
                         size_t received_len,
                         uint8_t *message,
                         size_t message_len,
                         size_t *error_rank);

/**
 * Finds, with no search, an affine space that holds every message whose codeword is within `radius`.
 * It may hold others too. Writes 1 + `*space_dimension` messages: the space is the first of them plus
 * any combination of the rest, with scalars as factors. Room for 1 + dimension * m is always enough.
 *
 * SKR_UNDECODABLE if it is empty. SKR_ERR_ARGUMENT for a radius above length - dimension.
 */
skr_status skr_gx_candidates(struct skr_gx_decoder *decoder,
                             const uint8_t *received,
                             size_t received_len,
                             size_t radius,
                             uint8_t *space,
                             size_t space_capacity,
                             size_t *space_dimension);

/**
 * Searches that space, whose q^space_dimension messages are the candidates. Otherwise it is as
 * skr_gabidulin_list_decode.
 */
skr_status skr_gx_list_decode(struct skr_gx_decoder *decoder,
                              const uint8_t *received,
                              size_t received_len,
                              size_t radius,
                              uint64_t max_candidates,
                              uint8_t *list,
                              size_t list_capacity,
                              size_t *count);

/**
 * A Mahdavifar-Vardy subspace code. Immutable, so threads may share it.
 *
 * A message is k scalars. A packet is n scalars, then `list_size` elements. A network over GF(q)
 * may combine packets freely, header and all.
 */
typedef struct skr_mv skr_mv;

/**
 * A list decoder for one code. One thread at a time may use it.
 */
typedef struct skr_mv_decoder skr_mv_decoder;

/**
 * Makes a code whose codewords are n packets. `normal_element` is one element whose conjugates are
 * a basis of the field, or empty for a default that never changes. Free it with skr_mv_free.
 *
 * SKR_ERR_ARGUMENT unless n divides the field's degree m, the element is normal, and
 * 0 <= (list_size + 1) (k - 1) < 2 m, without which not even a clean codeword decodes.
 * SKR_ERR_LIMIT for a list size above 255.
 */
skr_status skr_mv_new(const struct skr_field *field,
                      size_t n,
                      size_t k,
                      size_t list_size,
                      const uint8_t *normal_element,
                      size_t normal_len,
                      struct skr_mv **out);

/**
 * Frees a code. Decoders made from it keep working.
 */
void skr_mv_free(struct skr_mv *code);

/**
 * The bytes in a packet.
 */
size_t skr_mv_packet_size(const struct skr_mv *code);

/**
 * Writes the code's normal element.
 */
skr_status skr_mv_normal_element(const struct skr_mv *code, uint8_t *element, size_t element_len);

/**
 * Sets `*injected` to the most dimensions that may be injected, when `lost` of the n are lost, with
 * the message still on the list. SKR_UNDECODABLE if that loss alone is too much.
 */
skr_status skr_mv_max_injected(const struct skr_mv *code, size_t lost, size_t *injected);

/**
 * Writes the n packets of a message of k scalars, one after the other.
 */
skr_status skr_mv_encode(const struct skr_mv *code,
                         const uint8_t *message,
                         size_t message_len,
                         uint8_t *packets,
                         size_t packets_len);

/**
 * Makes a decoder. Free it with skr_mv_decoder_free.
 */
skr_status skr_mv_decoder_new(const struct skr_mv *code, struct skr_mv_decoder **out);

/**
 * Frees a decoder.
 */
void skr_mv_decoder_free(struct skr_mv_decoder *decoder);

/**
 * Takes any number of packets, dependent or zero ones too. Writes exactly the messages within the
 * radius of skr_mv_max_injected, in lexicographic order of their scalars, and sets `*count`.
 * Room for `list_size` messages is always enough.
 *
 * An empty list is SKR_UNDECODABLE, with `*count` set to 0.
 */
skr_status skr_mv_decode(struct skr_mv_decoder *decoder,
                         const uint8_t *packets,
                         size_t packets_len,
                         uint8_t *list,
                         size_t list_capacity,
                         size_t *count);

/* Described below. */
struct skr_poly;

/**
 * The paper's interpolation problem. A point is list_size + 1 elements, and there may be any number
 * of them, dependent or not. Finds the non-zero Q_0 to Q_list_size with the sum of Q_t(point[t])
 * zero at every point, and the highest of deg Q_t + t (k - 1) as low as it can be.
 *
 * `solution` has list_size + 1 items: new handles for the caller to free, or all NULL on failure.
 *
 * SKR_ERR_ARGUMENT for a size of 0, a twist that is not coprime to m, or an algorithm for another
 * problem. SKR_ERR_LIMIT for k above 4096, or a list size above 255, and then `solution` is not
 * written.
 */
skr_status skr_mv_interpolate(const struct skr_ring *ring,
                              const uint8_t *points,
                              size_t points_len,
                              size_t list_size,
                              size_t k,
                              uint32_t algorithm,
                              struct skr_poly **solution);

/**
 * Finds every f with k coefficients in GF(q) for which the sum of q[t] * f^t is zero, where `q` has
 * list_size + 1 items. Writes them as skr_mv_decode writes messages, and like it gives
 * SKR_UNDECODABLE for none.
 *
 * SKR_ERR_ARGUMENT if all of q are zero. The limits are those of skr_mv_interpolate.
 */
skr_status skr_mv_find_roots(const struct skr_poly *const *q,
                             size_t list_size,
                             size_t k,
                             uint8_t *list,
                             size_t list_capacity,
                             size_t *count);

/**
 * Fills a buffer with uniformly random elements. Here and in the channels below, the same
 * arguments give the same bytes on every platform and in every release. Use a new seed for each
 * draw; consecutive seeds are fine. None of this is fit for cryptography.
 */
skr_status skr_field_random(const struct skr_field *field,
                            uint64_t seed,
                            uint8_t *out,
                            size_t out_len);

/**
 * Writes an error of `depth` rows of `length` elements, uniform among those of exactly this rank
 * in one of the SKR_ERRORS_ models. Add it to a codeword with skr_field_add.
 *
 * SKR_ERR_ARGUMENT if there is no such error. The limits are those of skr_gabidulin_new.
 */
skr_status skr_channel_rank_error(const struct skr_field *field,
                                  uint64_t seed,
                                  uint32_t error_model,
                                  size_t depth,
                                  size_t length,
                                  size_t rank,
                                  uint8_t *error,
                                  size_t error_len);

/**
 * Writes a word of a linearized Reed-Solomon code's size, uniform among those of exactly this sum-rank
 * weight in one of the SKR_ERRORS_ models.
 *
 * SKR_ERR_ARGUMENT if there is no such word. SKR_ERR_LIMIT if the weight times the blocks is above 2^22.
 */
skr_status skr_channel_sum_rank_error(const struct skr_lrs *code,
                                      uint64_t seed,
                                      uint32_t error_model,
                                      size_t weight,
                                      uint8_t *error,
                                      size_t error_len);

/**
 * The operator channel on each shot of what skr_lrs_encode_packets wrote. Shot b loses exactly `lost[b]`
 * dimensions, gets exactly `injected[b]` from outside, and is mixed. Writes a basis of each result in turn, as
 * skr_lrs_decode_packets takes them, and sets `*received_len` and each `packet_counts[b]`.
 *
 * SKR_ERR_ARGUMENT if there are not that many dimensions to lose or to inject. SKR_ERR_BUFFER unless `shots` is
 * the number of blocks.
 */
skr_status skr_channel_shots(const struct skr_lrs *code,
                             uint64_t seed,
                             const uint8_t *sent,
                             size_t sent_len,
                             const size_t *lost,
                             const size_t *injected,
                             size_t shots,
                             uint8_t *received,
                             size_t received_capacity,
                             size_t *received_len,
                             size_t *packet_counts);

/**
 * The operator channel, for packets of a Mahdavifar-Vardy code. Of the space that the sent packets
 * span, it loses exactly `lost` dimensions, injects exactly `injected` from outside it, and mixes.
 * Writes a basis of the result, one packet for each dimension, and sets `*received_len`.
 *
 * SKR_ERR_ARGUMENT if there are not that many dimensions to lose or to inject.
 */
skr_status skr_channel_operator(const struct skr_mv *code,
                                uint64_t seed,
                                const uint8_t *sent,
                                size_t sent_len,
                                size_t lost,
                                size_t injected,
                                uint8_t *received,
                                size_t received_capacity,
                                size_t *received_len);

/**
 * Sets `*distance` to dim(A + B) - dim(A intersected with B), for the spaces that two lists of the
 * code's packets span. Across the operator channel that is lost + injected.
 */
skr_status skr_mv_subspace_distance(const struct skr_mv *code,
                                    const uint8_t *a,
                                    size_t a_len,
                                    const uint8_t *b,
                                    size_t b_len,
                                    size_t *distance);

#endif /* SKR_PACKETS_ONLY */

#ifndef SKR_PACKETS_ONLY

/* ---- Algebra: finite fields, skew polynomials, and row reduction of their matrices. ---- */

/**
 * A finite field GF(q^m) = GF(q)[y] / modulus. Immutable, so threads may share it.
 *
 * A scalar of GF(q), q = p^r, is the integer whose base-p digits are its coefficients over GF(p).
 * In a buffer it takes one byte, or two (little-endian) when q > 256. An element is its m scalars,
 * y^0 first; for q = 2 they are packed into (m + 7) / 8 bytes, lowest bit first. Every call refuses
 * out-of-range scalars and stray high bits with SKR_ERR_ARGUMENT.
 */
typedef struct skr_field skr_field;

/**
 * Makes GF(q^m) with the default moduli, which never change. Free it with skr_field_free.
 *
 * SKR_ERR_ARGUMENT unless q is a prime power and m is at least 1. SKR_ERR_LIMIT if q is above
 * 65536, or m above 256 (2048 for q = 2).
 */
skr_status skr_field_new(uint32_t q, size_t m, struct skr_field **out);

/**
 * Makes GF(q^m) with the caller's moduli. `base_modulus` is 0 for a prime q, and otherwise monic
 * and written as a scalar is, such as 0x11D. `modulus` is m + 1 scalars, y^0 first.
 *
 * Fails as skr_field_new does, and with SKR_ERR_ARGUMENT if either modulus is reducible.
 */
skr_status skr_field_new_with_modulus(uint32_t q,
                                      uint32_t base_modulus,
                                      const uint32_t *modulus,
                                      size_t modulus_count,
                                      struct skr_field **out);

/**
 * Frees a field. Whatever was made from it keeps working.
 */
void skr_field_free(struct skr_field *field);

/**
 * The number of scalars, q.
 */
uint32_t skr_field_q(const struct skr_field *field);

/**
 * The degree m.
 */
size_t skr_field_degree(const struct skr_field *field);

/**
 * The bytes that a scalar takes in a buffer.
 */
size_t skr_field_scalar_size(const struct skr_field *field);

/**
 * The bytes that an element takes in a buffer.
 */
size_t skr_field_element_size(const struct skr_field *field);

/**
 * The modulus of GF(q) over GF(p); 0 for a prime q.
 */
uint32_t skr_field_base_modulus(const struct skr_field *field);

/**
 * Writes the monic modulus, y^0 first. SKR_ERR_BUFFER unless `modulus_count` is m + 1.
 */
skr_status skr_field_modulus(const struct skr_field *field,
                             uint32_t *modulus,
                             size_t modulus_count);

/**
 * `out[i] = a[i] + b[i]`, for three arrays with the same number of elements.
 */
skr_status skr_field_add(const struct skr_field *field,
                         const uint8_t *a,
                         size_t a_len,
                         const uint8_t *b,
                         size_t b_len,
                         uint8_t *out,
                         size_t out_len);

/**
 * `out[i] = a[i] - b[i]`, for three arrays with the same number of elements.
 */
skr_status skr_field_sub(const struct skr_field *field,
                         const uint8_t *a,
                         size_t a_len,
                         const uint8_t *b,
                         size_t b_len,
                         uint8_t *out,
                         size_t out_len);

/**
 * `out[i] = a[i] * b[i]`, for three arrays with the same number of elements.
 */
skr_status skr_field_mul(const struct skr_field *field,
                         const uint8_t *a,
                         size_t a_len,
                         const uint8_t *b,
                         size_t b_len,
                         uint8_t *out,
                         size_t out_len);

/**
 * `out[i] = 1 / a[i]`, for two arrays of the same length. SKR_ERR_ARGUMENT if any is zero.
 */
skr_status skr_field_invert(const struct skr_field *field,
                            const uint8_t *a,
                            size_t a_len,
                            uint8_t *out,
                            size_t out_len);

/**
 * `out[i] = a[i]^(q^power)`, for two arrays of the same length. The power may be negative: -1 undoes 1.
 */
skr_status skr_field_frobenius_signed(const struct skr_field *field,
                                      int64_t power,
                                      const uint8_t *a,
                                      size_t a_len,
                                      uint8_t *out,
                                      size_t out_len);

/**
 * Writes a scalar for each element: its trace, the sum of its m conjugates a^(q^i).
 */
skr_status skr_field_trace(const struct skr_field *field,
                           const uint8_t *a,
                           size_t a_len,
                           uint8_t *scalars,
                           size_t scalars_len);

/**
 * Writes a scalar for each element: its norm, the product of its m conjugates. The representatives of
 * skr_lrs_new must have different norms.
 */
skr_status skr_field_norm(const struct skr_field *field,
                          const uint8_t *a,
                          size_t a_len,
                          uint8_t *scalars,
                          size_t scalars_len);

/**
 * Sets `*rank` to the dimension over GF(q) that the columns of a word span. The word is `depth`
 * rows of equal length, one after the other. That is its rank under SKR_ERRORS_SHARED_LOCATIONS;
 * pass the same word with depth 1 for its rank under SKR_ERRORS_SHARED_VALUES.
 *
 * SKR_ERR_ARGUMENT for depth 0, and SKR_ERR_BUFFER if the rows cannot be equal.
 */
skr_status skr_field_rank(const struct skr_field *field,
                          const uint8_t *word,
                          size_t word_len,
                          size_t depth,
                          size_t *rank);

/**
 * The ring of skew polynomials over a field: x a = theta(a) x, with theta(a) = a^(q^twist).
 * Immutable, so threads may share it. Rings made from equal arguments are the same ring; a call
 * given handles from different rings fails with SKR_ERR_ARGUMENT.
 */
typedef struct skr_ring skr_ring;

/**
 * Makes a ring; twist 0 gives ordinary polynomials. Free it with skr_ring_free.
 *
 * SKR_ERR_ARGUMENT unless the twist is below the field's degree.
 */
skr_status skr_ring_new(const struct skr_field *field, uint32_t twist, struct skr_ring **out);

/**
 * Makes the ring with x a = theta(a) x + beta (theta(a) - a), where `beta` is one element. Over a finite
 * field, every derivation is of that form. If beta or the twist is 0, it is the ring of skr_ring_new.
 *
 * Arithmetic, division, matrices and shift registers work in it, and take the time of several more products
 * for each polynomial. Evaluation, annihilators, interpolation and the codes have no
 * meaning there, and give SKR_ERR_ARGUMENT.
 */
skr_status skr_ring_new_with_derivation(const struct skr_field *field,
                                        uint32_t twist,
                                        const uint8_t *beta,
                                        size_t beta_len,
                                        struct skr_ring **out);

/**
 * Frees a ring. Whatever was made from it keeps working.
 */
void skr_ring_free(struct skr_ring *ring);

/**
 * A skew polynomial. Immutable, so threads may share it. Each call that gives one makes a new
 * handle, to be freed with skr_poly_free.
 */
typedef struct skr_poly skr_poly;

/**
 * Makes a polynomial from its coefficients: elements, x^0 first. Trailing zeros are accepted.
 *
 * SKR_ERR_LIMIT for more than 2^20 of them.
 */
skr_status skr_poly_new(const struct skr_ring *ring,
                        const uint8_t *coefficients,
                        size_t coefficients_len,
                        struct skr_poly **out);

/**
 * Frees a polynomial.
 */
void skr_poly_free(struct skr_poly *poly);

/**
 * The degree; -1 for the zero polynomial.
 */
int64_t skr_poly_degree(const struct skr_poly *poly);

/**
 * Writes the degree + 1 coefficients, x^0 first, and leaves the rest of the buffer as it is.
 */
skr_status skr_poly_coefficients(const struct skr_poly *poly, uint8_t *out, size_t out_capacity);

/**
 * a + b.
 */
skr_status skr_poly_add(const struct skr_poly *a, const struct skr_poly *b, struct skr_poly **out);

/**
 * a - b.
 */
skr_status skr_poly_sub(const struct skr_poly *a, const struct skr_poly *b, struct skr_poly **out);

/**
 * a * b, which evaluates as a after b. SKR_ERR_LIMIT for a result of more than 2^20 coefficients.
 */
skr_status skr_poly_mul(const struct skr_poly *a, const struct skr_poly *b, struct skr_poly **out);

/**
 * a = quotient * b + remainder, with the remainder of lower degree than b. On failure both are
 * set to NULL. SKR_ERR_ARGUMENT if b is zero.
 */
skr_status skr_poly_right_divide(const struct skr_poly *a,
                                 const struct skr_poly *b,
                                 struct skr_poly **quotient,
                                 struct skr_poly **remainder);

/**
 * a = b * quotient + remainder; otherwise as skr_poly_right_divide.
 */
skr_status skr_poly_left_divide(const struct skr_poly *a,
                                const struct skr_poly *b,
                                struct skr_poly **quotient,
                                struct skr_poly **remainder);

/**
 * The monic polynomial of highest degree that divides a and b from the right; zero if both are.
 */
skr_status skr_poly_right_gcd(const struct skr_poly *a,
                              const struct skr_poly *b,
                              struct skr_poly **out);

/**
 * The monic u * a = v * b of least degree; zero if a or b is. It has the limit of skr_poly_mul.
 */
skr_status skr_poly_left_lcm(const struct skr_poly *a,
                             const struct skr_poly *b,
                             struct skr_poly **out);

/**
 * The monic polynomial of highest degree that divides a and b from the left; zero if both are.
 */
skr_status skr_poly_left_gcd(const struct skr_poly *a,
                             const struct skr_poly *b,
                             struct skr_poly **out);

/**
 * The monic a * u = b * v of least degree; zero if a or b is. It has the limit of skr_poly_mul.
 */
skr_status skr_poly_right_lcm(const struct skr_poly *a,
                              const struct skr_poly *b,
                              struct skr_poly **out);

/**
 * The result of skr_poly_right_gcd, and the u and v of least degree with gcd = u * a + v * b. On
 * failure all three are set to NULL.
 */
skr_status skr_poly_right_extended_gcd(const struct skr_poly *a,
                                       const struct skr_poly *b,
                                       struct skr_poly **gcd,
                                       struct skr_poly **u,
                                       struct skr_poly **v);

/**
 * The same for skr_poly_left_gcd, with gcd = a * u + b * v.
 */
skr_status skr_poly_left_extended_gcd(const struct skr_poly *a,
                                      const struct skr_poly *b,
                                      struct skr_poly **gcd,
                                      struct skr_poly **u,
                                      struct skr_poly **v);

/**
 * Writes the sum of c_i * theta^i(point) for each point, where the c_i are the coefficients. The
 * two arrays have the same number of elements.
 */
skr_status skr_poly_evaluate(const struct skr_poly *poly,
                             const uint8_t *points,
                             size_t points_len,
                             uint8_t *values,
                             size_t values_len);

/**
 * The monic polynomial of least degree that evaluates to zero at all the points. Its degree is the
 * dimension of their span over the field that theta fixes, so they may be dependent.
 */
skr_status skr_poly_annihilator(const struct skr_ring *ring,
                                const uint8_t *points,
                                size_t points_len,
                                struct skr_poly **out);

/**
 * The polynomial of degree below the number of points that takes each to its value.
 *
 * SKR_ERR_ARGUMENT unless the points are independent over the field that theta fixes.
 */
skr_status skr_poly_interpolate(const struct skr_ring *ring,
                                const uint8_t *points,
                                size_t points_len,
                                const uint8_t *values,
                                size_t values_len,
                                struct skr_poly **out);

/**
 * A matrix of skew polynomials. While one thread changes it, no other may use it.
 */
typedef struct skr_matrix skr_matrix;

/**
 * Makes a matrix of zeros. Free it with skr_matrix_free.
 *
 * SKR_ERR_LIMIT for more than 4096 rows or columns, or more than 2^22 entries.
 */
skr_status skr_matrix_new(const struct skr_ring *ring,
                          size_t rows,
                          size_t columns,
                          struct skr_matrix **out);

/**
 * Frees a matrix.
 */
void skr_matrix_free(struct skr_matrix *matrix);

/**
 * The number of rows.
 */
size_t skr_matrix_rows(const struct skr_matrix *matrix);

/**
 * The number of columns.
 */
size_t skr_matrix_columns(const struct skr_matrix *matrix);

/**
 * Copies a polynomial into the matrix. SKR_ERR_ARGUMENT for a place outside it.
 */
skr_status skr_matrix_set(struct skr_matrix *matrix,
                          size_t row,
                          size_t column,
                          const struct skr_poly *entry);

/**
 * Copies an entry into a new polynomial. SKR_ERR_ARGUMENT for a place outside the matrix.
 */
skr_status skr_matrix_get(const struct skr_matrix *matrix,
                          size_t row,
                          size_t column,
                          struct skr_poly **out);

/**
 * The product a * b, as a new matrix. SKR_ERR_ARGUMENT unless a has as many columns as b has rows.
 * SKR_ERR_LIMIT past the limits of skr_matrix_new, or those of skr_poly_mul for any two entries that
 * it multiplies.
 */
skr_status skr_matrix_mul(const struct skr_matrix *a,
                          const struct skr_matrix *b,
                          struct skr_matrix **out);

/**
 * The shifted degree of a zero row, and the degree of a zero determinant: minus infinity.
 */
#ifdef SWIG
#define SKR_NO_DEGREE (-9223372036854775807LL)
#else
#define SKR_NO_DEGREE (-9223372036854775807)
#endif

/**
 * Brings a matrix of any shape and rank to shifted weak Popov form in place, by the algorithm of
 * Mulders and Storjohann. The row space stays the same; dependent rows become zero.
 *
 * A shift has one weight for each column, added to the degree of every entry there. A row leads at
 * the rightmost entry of highest shifted degree, and in weak Popov form the non-zero rows all lead
 * at different positions. Here and below, a `shift_count` of 0 means no shift.
 */
skr_status skr_matrix_reduce(struct skr_matrix *matrix, const int32_t *shift, size_t shift_count);

/**
 * As skr_matrix_reduce, and makes the invertible matrix U for which the result is U times the
 * input. SKR_ERR_LIMIT if U would be past the limits of skr_matrix_new.
 */
skr_status skr_matrix_reduce_with_transform(struct skr_matrix *matrix,
                                            const int32_t *shift,
                                            size_t shift_count,
                                            struct skr_matrix **out);

/**
 * Brings a matrix to shifted Popov form in place: the weak Popov form that depends only on the row
 * space. Its rows are in the order of their leading positions, with zero rows last. Each leading entry
 * is monic, and of higher degree than the others in its column.
 */
skr_status skr_matrix_popov(struct skr_matrix *matrix,
                            const int32_t *shift,
                            size_t shift_count);

/**
 * Makes a matrix whose rows are a basis of the vectors v with v * matrix = 0, in Popov form for no
 * shift. It has no rows if those of the input are independent. It has the limit of
 * skr_matrix_reduce_with_transform.
 */
skr_status skr_matrix_left_kernel(const struct skr_matrix *matrix, struct skr_matrix **out);

/**
 * Writes each row's leading position and shifted degree; for a zero row, -1 and SKR_NO_DEGREE.
 * Both arrays have `row_count` items. SKR_ERR_BUFFER unless that is the number of rows.
 */
skr_status skr_matrix_leads(const struct skr_matrix *matrix,
                            const int32_t *shift,
                            size_t shift_count,
                            int64_t *positions,
                            int64_t *degrees,
                            size_t row_count);

/**
 * Sets `*answer` to 1 if the matrix is in weak Popov form for the shift, and to 0 if not.
 */
skr_status skr_matrix_is_weak_popov(const struct skr_matrix *matrix,
                                    const int32_t *shift,
                                    size_t shift_count,
                                    int32_t *answer);

/**
 * Sets `*rank` to the number of rows in a basis of the row space. It reduces a copy.
 */
skr_status skr_matrix_rank(const struct skr_matrix *matrix, size_t *rank);

/**
 * Sets `*degree` to the degree of the Dieudonne determinant plus the sum of the shift, or to
 * SKR_NO_DEGREE for a singular matrix. It reduces a copy. SKR_ERR_ARGUMENT unless it is square.
 */
skr_status skr_matrix_determinant_degree(const struct skr_matrix *matrix,
                                         const int32_t *shift,
                                         size_t shift_count,
                                         int64_t *degree);

/**
 * Sets `*defect` to the sum of the shifted row degrees less the determinant degree: how far row
 * reduction has to go. SKR_ERR_ARGUMENT unless the matrix is square and of full rank.
 */
skr_status skr_matrix_orthogonality_defect(const struct skr_matrix *matrix,
                                           const int32_t *shift,
                                           size_t shift_count,
                                           int64_t *defect);

/**
 * One step of the weak Popov walk: from weak Popov form for the shift to that for the shift with 1
 * added to the weight of `column`. The paper's step is on column 0.
 *
 * SKR_ERR_ARGUMENT for a column outside the matrix, or a matrix that is not in that form.
 */
skr_status skr_matrix_walk_step(struct skr_matrix *matrix,
                                const int32_t *shift,
                                size_t shift_count,
                                size_t column);

/**
 * Walks from weak Popov form for one shift to that for another. Steps that change nothing are
 * passed over, so the shifts may be far apart. SKR_ERR_ARGUMENT if the matrix is not in that form.
 */
skr_status skr_matrix_walk(struct skr_matrix *matrix,
                           const int32_t *from,
                           size_t from_count,
                           const int32_t *to,
                           size_t to_count);

/**
 * Whichever algorithm is fastest for the problem.
 */
#define SKR_ALGORITHM_AUTO 0

/**
 * General row reduction, which solves every problem.
 */
#define SKR_ALGORITHM_MULDERS_STORJOHANN 1

/**
 * For shift registers.
 */
#define SKR_ALGORITHM_DEMAND_DRIVEN 2

/**
 * For Mahdavifar-Vardy interpolation.
 */
#define SKR_ALGORITHM_WEAK_POPOV_WALK 3

/**
 * Finds the monic lambda of least degree, and omega_1 to omega_depth, with
 *
 * ```text
 * lambda * s[i] = omega_(i+1) modulo g[i] (on the right), and
 * deg lambda + gamma[0] > deg omega_(i+1) + gamma[i+1].
 * ```
 *
 * `s` and `g` have `depth` items; `gamma` and `solution` have depth + 1. The solution is lambda,
 * then each omega reduced modulo its g: new handles for the caller to free, or all NULL on failure.
 *
 * SKR_ERR_ARGUMENT for depth 0, a zero g, or an algorithm for another problem. SKR_ERR_LIMIT for a
 * depth above 4096, and then `solution` is not written.
 */
skr_status skr_shift_register_solve(const struct skr_poly *const *s,
                                    const struct skr_poly *const *g,
                                    size_t depth,
                                    const int32_t *gamma,
                                    uint32_t algorithm,
                                    struct skr_poly **solution);

/**
 * For the same problem: a basis of all (lambda, omega_1, ...) that meet the congruences, as a new
 * square matrix in weak Popov form for the shift gamma. Row i leads at position i, so row 0 is a
 * least solution. Fails as skr_shift_register_solve and skr_matrix_new do.
 */
skr_status skr_shift_register_basis(const struct skr_poly *const *s,
                                    const struct skr_poly *const *g,
                                    size_t depth,
                                    const int32_t *gamma,
                                    uint32_t algorithm,
                                    struct skr_matrix **out);

/**
 * From that basis: all solutions whose lambda has at most `max_degree`, as the rows of a new
 * matrix. The rows are independent over the field, and in increasing order of shifted degree, then
 * leading position. The solutions are exactly their combinations, with field elements as factors
 * on the left, in which the last row that is used leads at position 0.
 *
 * SKR_ERR_ARGUMENT unless the basis is in weak Popov form for gamma. SKR_ERR_LIMIT if the result
 * would be past the limits of skr_matrix_new.
 */
skr_status skr_shift_register_solutions(const struct skr_matrix *basis,
                                        const int32_t *gamma,
                                        size_t gamma_count,
                                        size_t max_degree,
                                        struct skr_matrix **out);

#endif /* SKR_PACKETS_ONLY */

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SKEWRANK_H */
