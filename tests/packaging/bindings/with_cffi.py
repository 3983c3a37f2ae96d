"""Repairs a generation through cffi: with_cffi.py HEADER LIBRARY"""

import re
import subprocess
import sys
from pathlib import Path

import cffi

MESSAGE: bytes = b"One corrupt packet is mixed into all the others."
PACKETS: int = 8
SIZE: int = 30


def declarations(header: Path) -> str:
    """cffi has no preprocessor, knows the standard types itself, and takes only bare numbers as constants."""
    own = re.sub(r"#include.*", "", header.read_text())
    text = subprocess.check_output(["cc", "-E", "-P", "-dD", "-"], input=own, text=True)
    constants = re.findall(r"#define (SKR_\w+) \(?(-?\d+)\)?$", text, re.MULTILINE)
    return re.sub(r"#.*", "", text) + "".join(f"#define {name} {value}\n" for name, value in constants)


def main() -> None:
    ffi = cffi.FFI()
    ffi.cdef(declarations(Path(sys.argv[1])))
    skr = ffi.dlopen(sys.argv[2])
    assert (skr.SKR_NO_DEGREE, skr.SKR_ERR_LIMIT) == (1 - 2**63, -4)

    codec, receiver = ffi.new("skr_codec **"), ffi.new("skr_receiver **")
    payloads, data, length = ffi.new("uint8_t[]", PACKETS * SIZE), ffi.new("uint8_t[100]"), ffi.new("size_t *")
    assert skr.skr_codec_new(skr.SKR_NETWORK_GF2, 4, 4, SIZE, codec) == skr.SKR_OK
    assert skr.skr_codec_encode_numbered(codec[0], 1, MESSAGE, len(MESSAGE), payloads, PACKETS * SIZE) == skr.SKR_OK
    payloads[3] ^= 0xFF

    assert skr.skr_receiver_new(codec[0], receiver) == skr.SKR_OK
    assert skr.skr_receiver_start(receiver[0], 1) == skr.SKR_OK
    for index in range(PACKETS):
        assert skr.skr_receiver_add_source(receiver[0], index, payloads + index * SIZE, SIZE) == skr.SKR_OK
    assert skr.skr_receiver_decode(receiver[0], data, 100, length) == skr.SKR_OK, ffi.string(skr.skr_last_error())
    assert ffi.buffer(data, length[0])[:] == MESSAGE
    skr.skr_receiver_free(receiver[0])
    skr.skr_codec_free(codec[0])


main()
