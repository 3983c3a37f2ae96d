/* A Mahdavifar-Vardy code of 4 packets finds its message among 11 injected ones. */
#include <string.h>

#include "must.h"

enum { N = 4, K = 5, LIST = 3, M = 128, PACKET = N + LIST * M };

int main(void) {
    const uint8_t message[K] = "hello";
    uint8_t sent[N * PACKET], received[(N + N * LIST) * PACKET], list[LIST * K];
    skr_field *field;
    skr_mv *code;
    skr_mv_decoder *decoder;
    size_t injected, length, count, found = 0;

    must(skr_field_new(256, M, &field));
    must(skr_mv_new(field, N, K, LIST, NULL, 0, &code));
    must(skr_mv_decoder_new(code, &decoder));

    must(skr_mv_encode(code, message, K, sent, sizeof sent));
    must(skr_mv_max_injected(code, 0, &injected));
    must(skr_channel_operator(code, 1, sent, sizeof sent, 0, injected, received, sizeof received,
                              &length));

    must(skr_mv_decode(decoder, received, length, list, sizeof list, &count));
    printf("%d packets sent, %zu injected; the list is:", N, injected);
    for (size_t i = 0; i < count; i++) {
        printf(" %.*s", K, (const char *)list + i * K);
        found += memcmp(list + i * K, message, K) == 0;
    }
    puts("");

    skr_mv_decoder_free(decoder);
    skr_mv_free(code);
    skr_field_free(field);
    return found != 1;
}
