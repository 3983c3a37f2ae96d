// The manual's C++ receiver gets a short message back, though the first packet is corrupt.
#include "check.hpp"
#include "packets.4.cpp"

int main() {
    const Codec codec = must(Codec::create(SKR_NETWORK_GF2, 2, 2, 20));
    const Bytes message{1, 2, 3};
    Bytes payloads(4 * 20), data(codec.capacity());
    must(codec.encode_numbered(0, message, payloads));
    Receiver receiver = must(Receiver::create(codec));

    CHECK(!on_packet(receiver, Bytes{1}, Bytes(20, 0xFF), data));
    bool decoded = false;
    for (std::size_t index = 1; index < 4 && !decoded; index++)
        decoded = on_packet(receiver, Bytes(1, 1 << index), {&payloads[20 * index], 20}, data);
    CHECK(decoded && data == message);
}
