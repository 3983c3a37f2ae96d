/* The paper's interleaved Gabidulin code corrects an error far past half its distance. */
#include <string.h>

#include "must.h"

enum { N = 100, ELEMENT = 13, MESSAGE = (58 + 31) * ELEMENT, WORD = 2 * N * ELEMENT };

int main(void) {
    const size_t dimensions[] = {58, 31};
    uint8_t message[MESSAGE], decoded[MESSAGE], word[WORD], error[WORD];
    skr_field *field;
    skr_ring *ring;
    skr_gabidulin *code;
    skr_gabidulin_decoder *decoder;
    size_t rank;

    must(skr_field_new(2, 100, &field));
    must(skr_ring_new(field, 1, &ring));
    must(skr_gabidulin_new(ring, N, dimensions, 2, NULL, 0, &code));
    must(skr_gabidulin_decoder_new(code, SKR_ERRORS_SHARED_VALUES, &decoder));

    must(skr_field_random(field, 1, message, MESSAGE));
    must(skr_gabidulin_encode(code, message, MESSAGE, word, WORD));
    must(skr_channel_rank_error(field, 2, SKR_ERRORS_SHARED_VALUES, 2, N,
                                skr_gabidulin_max_radius(code), error, WORD));
    must(skr_field_add(field, word, WORD, error, WORD, word, WORD));

    must(skr_gabidulin_decode(decoder, word, WORD, decoded, MESSAGE, &rank));
    printf("distance %zu: corrected an error of rank %zu\n", skr_gabidulin_distance(code), rank);

    skr_gabidulin_decoder_free(decoder);
    skr_gabidulin_free(code);
    skr_ring_free(ring);
    skr_field_free(field);
    return memcmp(message, decoded, MESSAGE) != 0;
}
