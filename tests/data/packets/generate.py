"""Writes the golden generations beside this script, from docs/format.md alone.

This is a second implementation of the format: it shares no code with the library, and solves the
parity checks in their Gabidulin form, by elimination over the whole field.

    pip install xxhash && python3 generate.py
"""

from pathlib import Path

import xxhash

Element = list[int]

# Network constant: (modulus, a).
NETWORKS: dict[int, tuple[int, int]] = {1: (0x11D, 2), 2: (0x11D, 2), 3: (0x11B, 3)}

# Network, k, r, payload size, data length.
CASES: list[tuple[int, int, int, int, int]] = [
    (2, 2, 1, 10, 5),
    (1, 1, 0, 13, 0),
    (3, 4, 1, 5, 8),
    (1, 9, 3, 47, 300),
    (3, 12, 4, 68, 804),
    (2, 24, 8, 110, 2000),
    (3, 60, 3, 85, 5088),
    (2, 98, 2, 256, 20000),
]


class Field:
    """GF(256)[y] / (y^m - a)."""

    def __init__(self, modulus: int, a: int, m: int) -> None:
        def product(u: int, v: int) -> int:
            total = 0
            for bit in reversed(range(8)):
                total = total << 1 ^ (modulus if total & 0x80 else 0) ^ (u if v >> bit & 1 else 0)
            return total

        self.table = [[product(u, v) for v in range(256)] for u in range(256)]
        self.a, self.m = a, m
        self.y_to_256 = self.monomial(1)
        for _ in range(8):
            self.y_to_256 = self.mul(self.y_to_256, self.y_to_256)

    def monomial(self, power: int) -> Element:
        return [int(i == power) for i in range(self.m)]

    def mul(self, u: Element, v: Element) -> Element:
        wide = [0] * (2 * self.m)
        for i, factor in enumerate(u):
            if factor:
                for j, byte in enumerate(v):
                    wide[i + j] ^= self.table[factor][byte]
        return [wide[i] ^ self.table[self.a][wide[i + self.m]] for i in range(self.m)]

    def frobenius(self, u: Element) -> Element:
        """u^256, which is u with y^256 put for y."""
        total = [0] * self.m
        for byte in reversed(u):
            total = self.mul(self.y_to_256, total)
            total[0] ^= byte
        return total

    def invert_monomial(self, u: Element) -> Element:
        (power,) = [i for i, byte in enumerate(u) if byte]
        other = self.monomial(-power % self.m)
        scalar = self.table[self.mul(u, other)[0]].index(1)
        return [scalar * byte for byte in other]


def add(u: Element, v: Element) -> Element:
    return [a ^ b for a, b in zip(u, v)]


def parity_matrix(field: Field, k: int, r: int) -> list[list[Element]]:
    """Row i gives parity element i from the k data elements."""
    # Check e is sum_j y^j c_j^(256^e) = 0. Undoing that power on both sides makes it linear in c.
    roots = [field.monomial(1)]
    for _ in range(field.m - 1):
        roots.append(field.frobenius(roots[-1]))
    checks = []
    for e in range(r):
        checks.append([field.monomial(0)])
        for _ in range(k + r - 1):
            checks[e].append(field.mul(roots[-e], checks[e][-1]))
    for i in range(r):
        inverse = field.invert_monomial(checks[i][k + i])
        checks[i] = [field.mul(inverse, entry) for entry in checks[i]]
        for other in set(range(r)) - {i}:
            factor = checks[other][k + i]
            checks[other] = [add(u, field.mul(factor, v)) for u, v in zip(checks[other], checks[i])]
    return [check[:k] for check in checks]


def encode(network: int, k: int, r: int, size: int, data: bytes) -> bytes:
    m = min(m for m in (3, 5, 15, 17, 51, 85, 255) if m >= k + r)
    field, depth = Field(*NETWORKS[network], m), size // m
    width = m * depth
    checksum = xxhash.xxh3_64_intdigest(data).to_bytes(8, "little")
    frame = data.ljust(k * width - 12, b"\0") + checksum + len(data).to_bytes(3, "little") + b"\1"
    payloads = [bytearray(frame[j * width : (j + 1) * width]) for j in range(k)]
    for factors in parity_matrix(field, k, r):
        parity = bytearray(width)
        for row in range(depth):
            total = [0] * m
            for factor, payload in zip(factors, payloads):
                total = add(total, field.mul(factor, list(payload[row::depth])))
            parity[row::depth] = total
        payloads.append(parity)
    return b"".join(payload.ljust(size, b"\0") for payload in payloads)


def main() -> None:
    for network, k, r, size, length in CASES:
        data = bytes((7 * i + i // 251 + 1) % 256 for i in range(length))
        name = f"v1-{network}-{k}-{r}-{size}-{length}.bin"
        Path(__file__).with_name(name).write_bytes(encode(network, k, r, size, data))


if __name__ == "__main__":
    main()
