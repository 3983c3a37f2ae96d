/* Protects a message, lets the network damage it, and gets it back. */
#include <skewrank.h>
#include <stdio.h>
#include <string.h>

enum { DATA = 4, PARITY = 4, N = DATA + PARITY, SIZE = 30 };

int main(void) {
    const char message[] = "One corrupt packet is mixed into all the others.";
    uint8_t payloads[N][SIZE], data[DATA * SIZE];
    const uint64_t generation = 1; /* Each message gets the next number, which your header carries. */
    size_t length;
    skr_codec *codec;
    skr_receiver *receiver = NULL;

    skr_status status = skr_codec_new(SKR_NETWORK_GF2, DATA, PARITY, SIZE, &codec);
    if (status == SKR_OK)
        status = skr_codec_encode_numbered(codec, generation, (const uint8_t *)message, sizeof message,
                                           (uint8_t *)payloads, sizeof payloads);
    if (status == SKR_OK) status = skr_receiver_new(codec, &receiver);
    if (status == SKR_OK) status = skr_receiver_start(receiver, generation);
    if (status == SKR_OK) status = SKR_NEED_MORE;

    /* The network: packet i is the XOR of payloads 0 to i, and the first is corrupted. */
    uint8_t coefficients = 0, packet[SIZE] = {0};
    for (int i = 0; i < N && status == SKR_NEED_MORE; i++) {
        coefficients |= 1 << i;
        for (int j = 0; j < SIZE; j++) packet[j] ^= payloads[i][j];
        if (i == 0) memset(packet, '#', 10);

        status = skr_receiver_add(receiver, &coefficients, 1, packet, SIZE);
        if (status == SKR_OK) status = skr_receiver_decode(receiver, data, sizeof data, &length);
    }

    puts(status == SKR_OK ? (const char *)data : skr_last_error());
    skr_receiver_free(receiver);
    skr_codec_free(codec);
    return status != SKR_OK;
}
