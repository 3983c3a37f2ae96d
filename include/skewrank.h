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
 */

#ifndef SKEWRANK_H
#define SKEWRANK_H

#include <stddef.h>
#include <stdint.h>

/* The version of this header. skr_version() gives that of the library. */
#define SKR_VERSION_MAJOR 0
#define SKR_VERSION_MINOR 1
#define SKR_VERSION_PATCH 0
#define SKR_VERSION_STRING "0.1.0"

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
 * The code for generations of one size. Immutable, so threads may share it.
 */
typedef struct skr_codec skr_codec;

/**
 * Collects and decodes the packets of one generation at a time. One thread at a time may use it.
 */
typedef struct skr_receiver skr_receiver;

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
#define SKR_ERR_NULL -1

/**
 * A value makes no sense, alone or with the others.
 */
#define SKR_ERR_ARGUMENT -2

/**
 * A length is wrong, or a capacity too small.
 */
#define SKR_ERR_BUFFER -3

/**
 * A size is past a documented limit.
 */
#define SKR_ERR_LIMIT -4

/**
 * Memory ran out.
 */
#define SKR_ERR_MEMORY -5

/**
 * A bug in the library. Free or reset the decoder or receiver that the call used.
 */
#define SKR_ERR_INTERNAL -6

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the library that is running, such as "1.2.3". The string is static.
 */
const char *skr_version(void);

/**
 * The name of a status, such as "SKR_NEED_MORE", or "unknown status". The string is static.
 */
const char *skr_status_name(skr_status status);

/**
 * Why this thread's last call that did not return SKR_OK failed; "" if there was none.
 * The library owns the string. It holds until the thread's next such call, or its end.
 */
const char *skr_last_error(void);

/**
 * The instructions in use: "avx2+gfni", "avx2", "ssse3" or "portable". The string is static.
 *
 * The fastest that the processor has are chosen when first needed, unless the environment
 * variable SKR_SIMD then names another that it has. Results are the same on all of them.
 */
const char *skr_simd_level(void);

/**
 * Sets `*parity_packets` to the fewest with which a generation survives all of these at once:
 *
 * - `corrupt_any`: corrupt packets of any content, for certain;
 * - `corrupt_random`: further ones whose payload is random, with overwhelming probability;
 * - `lost`: how far the clean packets that arrive may fall short of n independent ones. That is 0
 *   if the network keeps sending until the receiver has decoded. If it sends just n packets,
 *   count those that are dropped and those that are corrupted.
 *
 * SKR_ERR_LIMIT if no generation of these sizes does; otherwise it fails as skr_codec_new does.
 */
skr_status skr_parity_needed(size_t data_packets,
                             size_t payload_size,
                             size_t corrupt_any,
                             size_t corrupt_random,
                             size_t lost,
                             size_t *parity_packets);

/**
 * Makes a codec whose generations are n = `data_packets` + `parity_packets` source payloads of
 * `payload_size` bytes. Sender and receiver must use the same four values. Free it with
 * skr_codec_free.
 *
 * Let m be the least of 3, 5, 15, 17, 51, 85 and 255 that is at least n. A multiple of m as the
 * payload size wastes nothing.
 *
 * SKR_ERR_LIMIT if n is above 255 or the payload above 65536 bytes. SKR_ERR_ARGUMENT for an
 * unknown network, no data packet, a payload below m bytes, or no room for the 12-byte trailer.
 */
skr_status skr_codec_new(uint32_t network,
                         size_t data_packets,
                         size_t parity_packets,
                         size_t payload_size,
                         struct skr_codec **out);

/**
 * Frees a codec. Receivers made from it keep working.
 */
void skr_codec_free(struct skr_codec *codec);

/**
 * The most data bytes that one generation carries.
 */
size_t skr_codec_capacity(const struct skr_codec *codec);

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
 * SKR_ERR_BUFFER if the data does not fit, or `payloads_len` is not n times the payload size.
 */
skr_status skr_codec_encode(const struct skr_codec *codec,
                            const uint8_t *data,
                            size_t data_len,
                            uint8_t *payloads,
                            size_t payloads_len);

/**
 * Makes an empty receiver. Free it with skr_receiver_free.
 */
skr_status skr_receiver_new(const struct skr_codec *codec, struct skr_receiver **out);

/**
 * Frees a receiver.
 */
void skr_receiver_free(struct skr_receiver *receiver);

/**
 * Empties a receiver for the next generation, and keeps its memory. Does nothing given NULL.
 */
void skr_receiver_reset(struct skr_receiver *receiver);

/**
 * Adds a packet as it came off the network, in any order and whatever its state. A redundant or
 * corrupt one is SKR_OK too. The bytes are copied. In a GF(2) vector, bits past n are ignored.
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
 * Writes the data that was sent and sets `*data_len`, or writes nothing. It may be called after
 * every packet. Once it has succeeded, it succeeds until the next reset.
 *
 * SKR_NEED_MORE while further packets could help, and SKR_UNDECODABLE once they cannot.
 * SKR_ERR_BUFFER if the data does not fit; skr_codec_capacity bytes are always enough.
 */
skr_status skr_receiver_decode(struct skr_receiver *receiver,
                               uint8_t *data,
                               size_t data_capacity,
                               size_t *data_len);

/**
 * Says what the packets that were decoded had suffered. `*lost` is how many of the n dimensions
 * sent they did not span, and `*corrupt` how many they spanned that were never sent: at most the
 * number of packets corrupted, however far each spread. Either pointer may be NULL.
 *
 * SKR_NEED_MORE if skr_receiver_decode has not found the data since the last reset.
 */
skr_status skr_receiver_damage(const struct skr_receiver *receiver, size_t *lost, size_t *corrupt);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SKEWRANK_H */
