"""Writes euclid.json and popov.json beside this script, with SageMath's own algorithms.

    pip install passagemath-{modules,pari,ntl,flint,linbox,combinat,repl}
"""

import json
import random
from pathlib import Path
from typing import Any

from passagemath_modules import GF, PolynomialRing, matrix, set_random_seed
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing

Case = dict[str, Any]


def describe(field: Any) -> Case:
    modulus = field.modulus().list() if field.degree() > 1 else [0, 1]
    return {"q": int(field.characteristic()), "base_modulus": 0, "modulus": [int(c) for c in modulus]}


def to_hex(field: Any, elements: list[Any]) -> str:
    p, m = int(field.characteristic()), int(field.degree())
    bits = 1 if p == 2 else 8 if p < 256 else 16
    text = ""
    for element in elements:
        digits = field(element).polynomial().padded_list(m)
        number = sum(int(digit) << (bits * i) for i, digit in enumerate(digits))
        text += number.to_bytes((bits * m + 7) // 8, "little").hex()
    return text


def draw(ring: Any, degree: int) -> Any:
    field = ring.base_ring()
    while True:
        poly = ring([field.random_element() for _ in range(degree + 1)])
        if poly.degree() == degree:
            return poly


def euclid_case(p: int, m: int, twist: int, derivation: bool) -> Case:
    field = GF(p**m, "y")
    theta = field.frobenius_endomorphism(twist)
    beta = field.gen() ** random.randrange(1, 100) if derivation else field(0)
    rule = field.derivation(beta, twist=theta) if derivation else theta
    ring = OrePolynomialRing(field, rule, "x", polcast=False)
    assert ring.gen() * field.gen() == theta(field.gen()) * ring.gen() + beta * (theta(field.gen()) - field.gen())

    # With a common factor on each side.
    left, right = draw(ring, 2), draw(ring, 1)
    a, b = left * draw(ring, 5) * right, left * draw(ring, 2) * right
    results = {
        "a": [a], "b": [b], "sum": [a + b], "product": [a * b],
        "right_divide": a.right_quo_rem(b), "left_divide": a.left_quo_rem(b),
        "right_extended_gcd": a.right_xgcd(b), "left_extended_gcd": a.left_xgcd(b),
        "right_gcd": [a.right_gcd(b)], "left_gcd": [a.left_gcd(b)],
        "left_lcm": [a.left_lcm(b)], "right_lcm": [a.right_lcm(b)],
    }
    hexes = {name: [to_hex(field, poly.list()) for poly in polys] for name, polys in results.items()}
    return {"field": describe(field), "twist": twist, "beta": to_hex(field, [beta]), **hexes}


def popov_case(p: int, m: int, rows: int, rank: int, shift: list[int]) -> Case:
    field = GF(p**m, "y")
    ring = PolynomialRing(field, "x")

    def factor(height: int, width: int) -> Any:
        return matrix(ring, [[draw(ring, random.randrange(4)) for _ in range(width)] for _ in range(height)])

    given = factor(rows, rank) * factor(rank, len(shift))
    results = {
        "rows": given,
        "popov": given.popov_form(shifts=shift),
        "kernel": given.minimal_kernel_basis(normal_form=True),
    }
    hexes = {name: [[to_hex(field, entry.list()) for entry in row] for row in result.rows()]
             for name, result in results.items()}
    return {"field": describe(field), "twist": 0, "shift": shift, **hexes}


def write(name: str, cases: list[Case]) -> None:
    lines = ",\n".join(json.dumps(case) for case in cases)
    (Path(__file__).parent / name).write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    random.seed(1)
    set_random_seed(1)
    rings = [(2, 8, 1), (2, 70, 3), (3, 5, 2), (5, 18, 1), (257, 4, 2)]
    write("euclid.json", [euclid_case(*ring, derivation) for ring in rings for derivation in (False, True)])
    shapes = [(3, 3, [0, 0, 0]), (5, 3, [4, -1, 0, 2]), (2, 2, [0, 9, 3, 3]), (6, 4, [300, 200, 100, 0]),
              (4, 4, [0, 50, 100, 150])]
    write("popov.json", [popov_case(p, m, *shape) for p, m in [(2, 1), (997, 1), (3, 4), (2, 8)] for shape in shapes])
