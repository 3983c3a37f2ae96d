/* Sends a message as packets, in one shot and then in three, through a network that loses and injects some. */
#include <string.h>

#include "must.h"

/* Shot b has lengths[b] packets. The network takes lost[b] dimensions from it, and adds injected[b]. */
static size_t cross(const skr_field *field, const skr_ring *ring, size_t shots, const size_t *lengths,
                    const size_t *lost, const size_t *injected) {
    const size_t dimensions[3] = {3, 3, 3};
    uint8_t message[9 * 8], decoded[sizeof message], sent[1000], received[2000];
    size_t received_len, counts[3], distance;
    skr_lrs *code;
    skr_lrs_decoder *decoder;
    must(skr_lrs_new(ring, lengths, shots, dimensions, 3, NULL, 0, NULL, 0, &code));
    must(skr_lrs_decoder_new(code, SKR_ERRORS_SHARED_LOCATIONS, &decoder));

    must(skr_field_random(field, 1, message, sizeof message));
    must(skr_lrs_encode_packets(code, message, sizeof message, sent, skr_lrs_packets_size(code)));
    must(skr_channel_shots(code, 2, sent, skr_lrs_packets_size(code), lost, injected, shots, received,
                           sizeof received, &received_len, counts));
    must(skr_lrs_decode_packets(decoder, received, received_len, counts, shots, decoded, sizeof decoded,
                                &distance));

    skr_lrs_decoder_free(decoder);
    skr_lrs_free(code);
    if (memcmp(message, decoded, sizeof message) != 0) exit(1);
    return distance;
}

int main(void) {
    skr_field *field;
    skr_ring *ring;
    must(skr_field_new(256, 8, &field));
    must(skr_ring_new(field, 1, &ring));

    /* One shot of 8 packets. */
    size_t one = cross(field, ring, 1, (size_t[]){8}, (size_t[]){1}, (size_t[]){12});
    /* Three shots, of which the second is lost whole. */
    size_t many = cross(field, ring, 3, (size_t[]){8, 4, 6}, (size_t[]){0, 4, 1}, (size_t[]){15, 0, 12});

    printf("undid %zu dimensions in one shot, and %zu in three\n", one, many);
    skr_ring_free(ring);
    skr_field_free(field);
    return 0;
}
