"""Writes the golden generations beside this script, from docs/format.md alone.

This is a second implementation of the format: it shares no code with the library, and solves the
parity checks in their Gabidulin form, by elimination over the whole field.

    pip install xxhash && python3 generate.py
"""

import itertools
import math
import struct
from collections.abc import Iterator
from pathlib import Path

import xxhash

Element = list[int]

# The networks that have a number.
POLYNOMIALS: dict[int, int] = {1: 0b11, 2: 0x11D, 3: 0x11B}

DEGREES: list[int] = [3, 5, 15, 17, 45, 51, 75, 85, 135, 153, 225, 255, 289, 375, 405, 425, 459, 675, 765]
DEGREES += [867, 1125, 1215, 1275, 1377, 1445, 1875, 2025]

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
    (0x7, 9, 3, 47, 300),
    (0x13, 12, 4, 68, 804),
    (0x19, 4, 1, 11, 20),
    (0x1F, 4, 2, 30, 100),
    (0x1F3, 5, 3, 31, 120),
    (0x1100B, 2, 1, 32, 30),
    (0x1100B, 24, 8, 344, 8000),
    (0x1002D, 1, 1, 22, 7),
]

# The same, and then the degree.
CASES_WITH_DEGREE: list[tuple[int, int, int, int, int, int]] = [
    (2, 24, 8, 100, 2000, 45),
    (3, 2, 15, 75, 138, 75),
    (0x13, 20, 17, 90, 1000, 45),
    (2, 120, 8, 140, 16000, 135),
    (2, 3, 16, 135, 300, 135),
    (1, 254, 2, 289, 70000, 289),
    (0x1100B, 20, 2, 180, 3000, 45),
    (2, 30, 2, 1125, 33000, 1125),
]

# Network, k, r, payload size, the guard asked for, and the data length.
GUARDED_CASES: list[tuple[int, int, int, int, int, int]] = [
    (2, 2, 0, 12, 4, 3),
    (2, 32, 0, 600, 20, 18000),
    (3, 24, 8, 400, 30, 8000),
    (1, 11, 2, 300, 7, 3000),
    (0x7, 5, 0, 254, 3, 1000),
    (0x13, 9, 3, 47, 9, 200),
    (0x1100B, 3, 0, 700, 11, 2000),
    (0x1100B, 6, 2, 530, 16, 2500),
    (2, 2, 0, 4400, 77, 8000),
]

# Network, k, r, payload size, the guard asked for, the generation's number, and the length of each datagram.
COMPACT_CASES: list[tuple[int, ...]] = [
    (2, 16, 8, 1428, 0, 2**32 + 5, 160),
    (2, 3, 2, 100, 0, 0, 87, 0, 31),
    (1, 6, 3, 303, 12, 2**40, 200, 1, 0, 40),
    (0x13, 4, 17, 400, 9, 3, 20, 300),
    (0x1100B, 5, 2, 540, 0, 1, 47, 400),
    (0x1100B, 2, 1, 80, 8, 0, 17),
]


def multiply(u: int, v: int, modulus: int) -> int:
    """In GF(2)[x] modulo a polynomial."""
    total = 0
    for bit in reversed(range(v.bit_length())):
        total <<= 1
        total = min(total, total ^ modulus) ^ (u if v >> bit & 1 else 0)
    return total


def byte_products(polynomial: int) -> list[list[int]]:
    """The multiplication table of a network's bytes."""
    bits = polynomial.bit_length() - 1
    if bits not in (2, 4):
        modulus = polynomial if bits == 8 else 0x11D
        return [[multiply(u, v, modulus) for v in range(256)] for u in range(256)]
    count, mask = 8 // bits, (1 << bits) - 1
    small = [[multiply(u, v, polynomial) for v in range(mask + 1)] for u in range(mask + 1)]

    def symbols(byte: int) -> list[int]:
        return [byte >> bits * i & mask for i in range(count)]

    def product(u: int, v: int, low: int) -> int:
        wide = [0] * (2 * count)
        for (i, a), (j, b) in itertools.product(enumerate(symbols(u)), enumerate(symbols(v))):
            wide[i + j] ^= small[a][b]
        for i in reversed(range(count)):
            for j, b in enumerate(symbols(low)):
                wide[i + j] ^= small[wide[count + i]][b]
        return sum(symbol << bits * i for i, symbol in enumerate(wide[:count]))

    # A modulus is irreducible if no two bytes but zero have the product zero.
    nonzero = range(1, 256)
    low = next(w for w in nonzero if all(product(u, v, w) for u in nonzero for v in range(u, 256)))
    return [[product(u, v, low) for v in range(256)] for u in range(256)]


def words_of_halves(polynomial: int) -> dict[tuple[int, int], int]:
    """For GF(2^16): the word u + v·x of each two bytes."""

    def evaluate(bits: int, word: int) -> int:
        total = 0
        for bit in reversed(range(9)):
            total = multiply(total, word, polynomial) ^ bits >> bit & 1
        return total

    root = next(word for word in range(65536) if evaluate(0x11D, word) == 0)
    subfield = [evaluate(byte, root) for byte in range(256)]
    pairs = itertools.product(range(256), repeat=2)
    return {(u, v): subfield[u] ^ multiply(subfield[v], 2, polynomial) for u, v in pairs}


class Field:
    """GF(256)[y] / (y^m - a)."""

    def __init__(self, table: list[list[int]], m: int) -> None:
        def order(byte: int) -> int:
            return len(set(itertools.accumulate([byte] * 255, lambda u, v: table[u][v])))

        self.table, self.m = table, m
        self.a = next(byte for byte in range(256) if order(byte) == 255)

    def monomial(self, power: int) -> Element:
        return [int(i == power) for i in range(self.m)]

    def mul(self, u: Element, v: Element) -> Element:
        wide = [0] * (2 * self.m)
        for i, factor in enumerate(u):
            if factor:
                for j, byte in enumerate(v):
                    wide[i + j] ^= self.table[factor][byte]
        return [wide[i] ^ self.table[self.a][wide[i + self.m]] for i in range(self.m)]

    def power(self, u: Element, exponent: int) -> Element:
        total = self.monomial(0)
        for bit in bin(exponent)[2:]:
            total = self.mul(total, total)
            total = self.mul(u, total) if bit == "1" else total
        return total

    def invert(self, u: Element) -> Element:
        """By Euclid's algorithm, a term at a time."""

        def degree(poly: Element) -> int:
            return max(i for i, byte in enumerate(poly) if byte)

        # Each pair is a remainder, and the multiple of u that it is.
        one, zero = self.monomial(0), [0] * self.m
        high, low = ([self.a] + zero[1:] + [1], zero), (u + [0], one)
        while degree(low[0]) > 0:
            shift = degree(high[0]) - degree(low[0])
            factor = self.table[low[0][degree(low[0])]].index(high[0][degree(high[0])])
            moved = [0] * shift + [self.table[factor][byte] for byte in low[0]]
            term = [factor * byte for byte in self.monomial(shift % self.m)]
            high = (add(high[0], moved), add(high[1], self.mul(term, low[1])))
            if degree(high[0]) < degree(low[0]):
                high, low = low, high
        return [self.table[self.table[low[0][0]].index(1)][byte] for byte in low[1]]


def add(u: Element, v: Element) -> Element:
    return [a ^ b for a, b in zip(u, v)]


def exponents(k: int, r: int, m: int) -> list[int]:
    m0 = math.gcd(m, 255)
    t = m // m0
    if t == 1:
        return list(range(k + r))
    s = min(s for s in range(1, t + 1) if t % s == 0 and s * m0 >= r)
    classes = [c % s * (t // s) + c // s for c in range(t)]
    turns = [rho + t * i for rho in classes for i in range(m0)]
    return turns[r : r + k] + turns[:r]


def parity_matrix(field: Field, k: int, r: int) -> list[list[Element]]:
    """Row i gives parity element i from the k data elements."""
    # Check e is sum_j x_j c_j^(256^e) = 0. Undoing that power on both sides makes it linear in c.
    # As y^(255 m) = 1, a 256th root of y is a power of it.
    order, checks = 255 * field.m, []
    for e in range(r):
        root = field.power(field.monomial(1), pow(256, -e, order))
        checks.append([field.power(root, exponent) for exponent in exponents(k, r, field.m)])
    for i in range(r):
        inverse = field.invert(checks[i][k + i])
        checks[i] = [field.mul(inverse, entry) for entry in checks[i]]
        for other in set(range(r)) - {i}:
            factor = checks[other][k + i]
            checks[other] = [add(u, field.mul(factor, v)) for u, v in zip(checks[other], checks[i])]
    return [check[:k] for check in checks]


def parity_payloads(field: Field, payloads: list[bytes], r: int, compact: bool) -> list[bytes]:
    width = len(payloads[0])
    depth, result = width // field.m, []
    for factors in parity_matrix(field, len(payloads), r):
        parity = bytearray(width)
        for row in range(depth):
            element = slice(row * field.m, (row + 1) * field.m) if compact else slice(row, None, depth)
            total = [0] * field.m
            for factor, payload in zip(factors, payloads):
                total = add(total, field.mul(factor, list(payload[element])))
            parity[element] = total
        result.append(bytes(parity))
    return result


def parity_of_words(field: Field, polynomial: int, payloads: list[bytes], r: int, compact: bool) -> list[bytes]:
    words = words_of_halves(polynomial)
    halves = {word.to_bytes(2, "little"): pair for pair, word in words.items()}
    split = [
        bytes(halves[payload[at : at + 2]][half] for at in range(0, len(payload), 2))
        for payload in payloads
        for half in (0, 1)
    ]
    parity = parity_payloads(field, split, 2 * r, compact)
    pairs = zip(parity[::2], parity[1::2])
    return [b"".join(words[pair].to_bytes(2, "little") for pair in zip(u, v)) for u, v in pairs]


class Code:
    compact: bool = False

    def __init__(self, network: int, k: int, r: int, size: int, degree: int | None = None) -> None:
        self.polynomial = POLYNOMIALS.get(network, network)
        self.unit = 2 if self.polynomial >> 16 else 1
        m = degree or min(m for m in DEGREES if 255 % m == 0 and m >= self.unit * (k + r))
        self.field = Field(byte_products(self.polynomial), m)
        self.k, self.r, self.size, self.width = k, r, size, size - size % (self.unit * m)

    def generation(self, payloads: list[bytes]) -> bytes:
        """All n payloads, given the used bytes of the first k."""
        if self.unit == 2:
            parity = parity_of_words(self.field, self.polynomial, payloads, self.r, self.compact)
        else:
            parity = parity_payloads(self.field, payloads, self.r, self.compact)
        return b"".join(payload.ljust(self.size, b"\0") for payload in payloads + parity)

    def encode(self, data: bytes, number: int = 0) -> bytes:
        checksum = xxhash.xxh3_64_intdigest(data, seed=number).to_bytes(8, "little")
        trailer = checksum + len(data).to_bytes(3, "little") + b"\1"
        frame = data.ljust(self.k * self.width - 12, b"\0") + trailer
        return self.generation([frame[at : at + self.width] for at in range(0, len(frame), self.width)])

    def encode_datagrams(self, datagrams: list[bytes], number: int) -> bytes:
        def place(index: int) -> bytes:
            kind, datagram = (2, datagrams[index]) if index < len(datagrams) else (3, b"")
            covered = struct.pack("<BHH", kind, index, len(datagram)) + datagram
            checksum = xxhash.xxh3_64_intdigest(covered, seed=number).to_bytes(8, "little")
            return (checksum + covered).ljust(self.width, b"\0")

        return self.generation([place(index) for index in range(self.k)])


class GuardedCode(Code):
    """A generation of bodies, each of which then gets its guard."""

    def __init__(self, network: int, k: int, r: int, size: int, asked: int) -> None:
        unit = 2 if network >> 16 else 1
        room = (size - asked) // unit
        fitting = [m for m in DEGREES if m >= unit * (k + r) and unit * k * (room - room % m) >= 12]
        covering = [m for m in fitting if 10 * (room - room % m) >= 9 * room]
        m = 1 if r == 0 else min(covering or fitting, key=lambda m: (0 if covering else room % m, m))
        super().__init__(network, k, r, unit * (room - room % m), m)
        self.guard_size = size - self.size

    def generation(self, payloads: list[bytes]) -> bytes:
        bodies, bits = super().generation(payloads), self.polynomial.bit_length() - 1
        result = b""
        for j in range(self.k + self.r):
            head = (1 << bits * j).to_bytes(((self.k + self.r) * bits + 7) // 8, "little")
            packet = head + bytes(self.guard_size) + bodies[j * self.size :][: self.size]
            result += self.guarded(packet, len(head))[len(head) :]
        return result

    def guarded(self, packet: bytes, start: int) -> bytes:
        guard = range(start // self.unit, (start + self.guard_size) // self.unit)
        if self.unit == 1:
            return bytes(with_checks(self.field, list(packet), guard))
        words = words_of_halves(self.polynomial)
        halves = {word: pair for pair, word in words.items()}
        pairs = [halves[word] for (word,) in struct.iter_unpack("<H", packet)]
        u, v = (with_checks(self.field, [pair[half] for pair in pairs], guard) for half in (0, 1))
        return b"".join(words[pair].to_bytes(2, "little") for pair in zip(u, v))


def with_checks(field: Field, string: list[int], guard: range) -> list[int]:
    """Solves each lane's checks for its bytes of the guard, which are zeros so far, by elimination."""
    table, lanes = field.table, math.ceil(len(string) / 255)
    powers = list(itertools.accumulate([field.a] * 254, lambda u, v: table[u][v], initial=1))
    for lane in range(lanes):
        unknown = [p for p in guard if p % lanes == lane]
        rows = []
        for e in range(1, len(unknown) + 1):
            total = 0
            for p in range(lane, len(string), lanes):
                total ^= table[powers[e * (p // lanes) % 255]][string[p]]
            rows.append([powers[e * (p // lanes) % 255] for p in unknown] + [total])
        for i in range(len(rows)):
            inverse = table[rows[i][i]].index(1)
            rows[i] = [table[inverse][entry] for entry in rows[i]]
            for other in set(range(len(rows))) - {i}:
                rows[other] = add(rows[other], [table[rows[other][i]][entry] for entry in rows[i]])
        for p, row in zip(unknown, rows):
            string[p] = row[-1]
    return string


def outputs(seed: int) -> Iterator[int]:
    """xoshiro256++, seeded by SplitMix64."""
    ones, state = 2**64 - 1, []

    def rotated(word: int, by: int) -> int:
        return (word << by | word >> 64 - by) & ones

    for step in range(1, 5):
        z = seed + step * 0x9E3779B97F4A7C15 & ones
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            z = (z ^ z >> shift) * factor & ones
        state.append(z ^ z >> 31)
    a, b, c, d = state
    while True:
        yield rotated(a + d & ones, 23) + a & ones
        a, b, c, d = a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17 & ones), rotated(b ^ d, 45)


def random_bits(generator: Iterator[int], count: int) -> int:
    words = itertools.islice(generator, math.ceil(count / 64))
    return sum(word << 64 * i for i, word in enumerate(words)) % 2**count


def drawn_coefficients(network: int, n: int, count: int, seed: int) -> bytes:
    bits, generator = POLYNOMIALS.get(network, network).bit_length() - 1, outputs(seed)
    while not (drawn := random_bits(generator, count * bits)):
        pass
    return drawn.to_bytes(math.ceil(n * bits / 8), "little")


def protected_header(header: bytes, part: int) -> bytes:
    """The guard's solver counts positions from the first byte, and a header's word from the last."""
    checks = 2 * part - len(header)
    word = with_checks(Field(byte_products(0x11D), 1), [0] * checks + list(header[::-1]), range(checks))
    mask = random_bits(outputs(256 * part + len(header)), 8 * checks).to_bytes(checks, "little")
    return bytes(add(word[::-1], list(bytes(len(header)) + mask)))


def pattern(length: int) -> bytes:
    return bytes((7 * i + i // 251 + 1) % 256 for i in range(length))


def write(kind: str, numbers: tuple[int, ...], content: bytes) -> None:
    name = "-".join([kind, *map(str, numbers)]) + ".bin"
    Path(__file__).with_name(name).write_bytes(content)


def main() -> None:
    for case in CASES + CASES_WITH_DEGREE:
        network, k, r, size, length, *degree = case
        write("v1", case, Code(network, k, r, size, *degree).encode(pattern(length)))
    # Network, k, r, payload size, data length, degree, and the generation's number.
    for case in [(2, 4, 2, 30, 100, 15, 1), (2, 12, 4, 68, 804, 17, 2**64 - 1)]:
        network, k, r, size, length, m, number = case
        write("v1", case, Code(network, k, r, size, m).encode(pattern(length), number))
    # Network, k, r, payload size, the generation's number, and the length of each datagram.
    for case in [(2, 3, 1, 20, 7, 5, 0), (1, 6, 3, 303, 2**40, 287, 1, 0, 40, 241, 9), (0x1100B, 2, 1, 62, 0, 47)]:
        network, k, r, size, number, *lengths = case
        write("datagrams", case, Code(network, k, r, size).encode_datagrams([*map(pattern, lengths)], number))
    for case in GUARDED_CASES:
        write("guarded", case, GuardedCode(*case[:5]).encode(pattern(case[5])))
    # As for datagrams, with the guard asked for after the payload size.
    for case in [(2, 3, 0, 40, 6, 7, 5, 0, 21), (1, 6, 3, 303, 12, 2**40, 200, 1, 0, 40), (0x1100B, 2, 1, 80, 8, 0, 47)]:
        number, *lengths = case[5:]
        write("guarded_datagrams", case, GuardedCode(*case[:5]).encode_datagrams([*map(pattern, lengths)], number))
    # The same for compact codecs. A guard of 0 is none.
    for case in COMPACT_CASES:
        code = GuardedCode(*case[:5]) if case[4] else Code(*case[:4])
        code.compact = True
        write("compact_datagrams", case, code.encode_datagrams([*map(pattern, case[6:])], case[5]))
    # Network, n, the count and the first of 16 seeds.
    for case in [(1, 9, 1, 0), (1, 100, 70, 5), (7, 5, 3, 0), (19, 32, 17, 2**32), (2, 32, 32, 2**64 - 16), (69643, 6, 5, 7)]:
        write("coefficients", case, b"".join(drawn_coefficients(*case[:3], case[3] + i) for i in range(16)))
    # The lengths of the header and of a part.
    for case in [(1, 4), (8, 11), (13, 40), (64, 67), (64, 127)]:
        write("header", case, protected_header(pattern(case[0]), case[1]))
    write("v1", (2, 64, 0, 23, 1400, 1), Code(2, 64, 0, 23, 1).encode(pattern(1400)))


if __name__ == "__main__":
    main()
