/* A stack around the code of docs/packets.md. Bit errors hit its headers too, and every round ends with a late frame. */
#include "check.h"
#include "packets.1.c"
#include "packets.2.c"
#include "packets.3.c"

enum { STACK_N = 32, STACK_PAYLOAD = 1020, FRAME = PART + STACK_N + STACK_PAYLOAD + PART };
#include "toy_stack.h"

int main(void) {
    static uint8_t data[STACK_N * STACK_PAYLOAD], got[sizeof data], payloads[sizeof data], frame[FRAME], late[FRAME];
    static stack_packet sources[STACK_N];
    uint64_t random = 1, first = 0x0123456789ABCDEF, current = 0;
    size_t length = 0, frames = 0;
    skr_codec *codec;
    skr_receiver *receiver;
    OK(make_codec(&codec));
    OK(skr_receiver_new(codec, &receiver));

    for (uint64_t number = first; number < first + 20; number++) {
        for (size_t i = 0; i < sizeof data; i++) data[i] = (uint8_t)stack_random(&random);
        OK(skr_codec_encode_numbered(codec, number, data, skr_codec_capacity(codec), payloads, sizeof payloads));
        stack_wrap(sources, payloads);
        for (size_t wanted = STACK_N; wanted > 0; wanted = skr_receiver_packets_wanted(receiver)) {
            for (; wanted > 0; wanted--, frames++) {
                stack_packet packet = stack_recode(&random, sources, STACK_N);
                memcpy(frame + PART, packet.bytes, STACK_PACKET);
                OK(finish_frame(number, frame, FRAME));
                stack_add_noise(&random, frame, FRAME, 1e-3);
                CHECK(on_frame(codec, receiver, &current, frame, got, &length) >= SKR_OK);
            }
            CHECK(on_frame(codec, receiver, &current, late, got, &length) == SKR_NEED_MORE && frames < 20 * 35);
        }
        CHECK(length == skr_codec_capacity(codec) && memcmp(got, data, length) == 0);
        memcpy(late, frame, FRAME);
    }
    skr_receiver_free(receiver), skr_codec_free(codec);
    return 0;
}
