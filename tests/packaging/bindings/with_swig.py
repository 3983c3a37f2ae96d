"""Repairs a generation through the module that SWIG makes of skewrank.i."""

import skewrank as skr

MESSAGE: bytes = b"One corrupt packet is mixed into all the others."
PACKETS: int = 8
SIZE: int = 30


def buffer(content: bytes) -> skr.Bytes:
    made = skr.Bytes(len(content))
    for at, byte in enumerate(content):
        made[at] = byte
    return made


def main() -> None:
    assert (skr.SKR_NO_DEGREE, skr.SKR_ERR_LIMIT) == (1 - 2**63, -4)
    codec_cell, receiver_cell = skr.new_codec_cell(), skr.new_receiver_cell()
    assert skr.skr_codec_new(skr.SKR_NETWORK_GF2, 4, 4, SIZE, codec_cell) == skr.SKR_OK
    codec, message, payloads = skr.codec_cell_value(codec_cell), buffer(MESSAGE), skr.Bytes(PACKETS * SIZE)
    status = skr.skr_codec_encode_numbered(codec, 1, message.cast(), len(MESSAGE), payloads.cast(), PACKETS * SIZE)
    assert status == skr.SKR_OK
    payloads[3] ^= 0xFF

    assert skr.skr_receiver_new(codec, receiver_cell) == skr.SKR_OK
    receiver, data, length = skr.receiver_cell_value(receiver_cell), skr.Bytes(100), skr.Size()
    assert skr.skr_receiver_start(receiver, 1) == skr.SKR_OK
    for index in range(PACKETS):
        payload = buffer(bytes(payloads[index * SIZE + at] for at in range(SIZE)))
        assert skr.skr_receiver_add_source(receiver, index, payload.cast(), SIZE) == skr.SKR_OK
    assert skr.skr_receiver_decode(receiver, data.cast(), 100, length.cast()) == skr.SKR_OK, skr.skr_last_error()
    assert bytes(data[at] for at in range(length.value())) == MESSAGE
    skr.skr_receiver_free(receiver)
    skr.skr_codec_free(codec)


main()
