"""Draws a figure of docs/ from what scripts/plot measured: figures.py NAME MEASUREMENTS OUTPUT."""

import csv
import sys
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

BLUE, ORANGE, GREY, PURPLE = "#1f6fb2", "#d9730d", "#777777", "#8e5ea2"
MILLISECONDS: dict[str, float] = {"ns": 1e-6, "µs": 1e-3, "ms": 1.0}

# Problem and variable: what is held fixed, the paper's algorithm, and each algorithm's exponent.
SWEEPS: dict[tuple[str, str], tuple[str, str, tuple[int, int]]] = {
    ("shift register", "μ"): ("ℓ = 4", "demand-driven", (2, 2)),
    ("shift register", "ℓ"): ("μ = 256", "demand-driven", (1, 2)),
    ("interpolation", "n"): ("ℓ = 4", "weak Popov walk", (2, 2)),
    ("interpolation", "ℓ"): ("n = 250", "weak Popov walk", (1, 3)),
}

# File: title, and what the damage counts.
CURVES: dict[str, tuple[str, str]] = {
    "packets": ("Packets: 12 + 4, depth 8, 2 spare", "random corrupt packets"),
    "gabidulin": ("Gabidulin: GF(2⁷), n = 7, k = 2, depth 2", "rank of the error"),
    "deep": ("Gabidulin: GF(2¹²), n = 12, k = 2, depth 4", "rank of the error"),
    "gx": ("Guruswami–Xing: GF(2²⁴), n = 8, k = 2, depth 3", "rank of the error"),
    "subspaces": ("Guruswami–Wang: GF(2⁸), n = 4, k = 1, depth 2, h = 4", "rank of the error"),
    "mv": ("Mahdavifar–Vardy: GF(2³²), n = k = 4, list 3, 1 lost", "injected dimensions"),
}

# File: title, what the damage is, and its scale.
LINKS: dict[str, tuple[str, str, str]] = {
    "one_link": ("One link", "bit error rate", "log"),
    "three_links": ("Three links, relays unchanged", "bit error rate of each link", "log"),
    "fading": ("A fading link", "mean signal-to-noise ratio, dB", "linear"),
    "three_fading": ("Three fading links, relays recode", "mean signal-to-noise ratio of each link, dB", "linear"),
}

SCHEMES: dict[str, tuple[str, str]] = {
    "skewrank": ("skewrank", BLUE),
    "reed-solomon": ("Reed–Solomon on each hop", ORANGE),
    "reed-solomon-end-to-end": ("Reed–Solomon from end to end", PURPLE),
    "crc": ("CRC on each hop", GREY),
}


def milliseconds(cell: str) -> float:
    number, unit = cell.split()
    return float(number) * MILLISECONDS[unit]


def draw_sweep(axes: Axes, sweep: tuple[str, str], table: list[list[str]]) -> None:
    problem, variable = sweep
    fixed, algorithm, exponents = SWEEPS[sweep]
    rows = [row for row in table if tuple(row[:2]) == sweep]
    sizes = [int(row[2]) for row in rows]
    series = zip((3, 4), (algorithm, "Mulders–Storjohann"), exponents, (BLUE, ORANGE))
    for column, name, exponent, colour in series:
        times = [milliseconds(row[column]) for row in rows]
        bound = [times[-1] * (size / sizes[-1]) ** exponent for size in sizes]
        axes.loglog(sizes, times, "o-", color=colour, label=name)
        axes.loglog(sizes, bound, ":", color=colour, label=f"its bound, ${variable}^{exponent}$")
    axes.set(title=f"{problem.capitalize()}, {fixed}", xlabel=variable, ylabel="milliseconds")
    axes.set_xticks(sizes, [str(size) for size in sizes])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.legend(fontsize=8)


def draw_curve(axes: Axes, path: Path) -> None:
    rows = list(csv.DictReader(path.read_text().splitlines()))
    trials, sure, most = (int(rows[0][key]) for key in ("trials", "sure_radius", "max_radius"))
    damage = [int(row["damage"]) for row in rows]
    for key, name, colour, style in (("failure", "no answer", BLUE, "o"), ("wrong", "wrong", ORANGE, "x")):
        rate, low, high = ([float(row[f"{key}_{end}"]) for row in rows] for end in ("rate", "low", "high"))
        axes.plot(damage, rate, style, color=colour, label=name)
        seen = [i for i in range(len(rows)) if rate[i] > 0]
        axes.vlines([damage[i] for i in seen], [low[i] for i in seen], [high[i] for i in seen], colour)
    axes.axvspan(-0.5, sure + 0.5, color="#2e8b57", alpha=0.15, lw=0, label="always corrected")
    if most > sure:
        axes.axvspan(sure + 0.5, most + 0.5, color="#e0b000", alpha=0.15, lw=0, label="almost always")
    title, unit = CURVES[path.stem]
    axes.set_yscale("symlog", linthresh=1e-6)
    axes.set(xlabel=unit, ylabel=f"share of {trials:,} trials", xlim=(-0.5, damage[-1] + 0.5), ylim=(-5e-7, 3))
    axes.set_title(title, fontsize=10)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(fontsize=8, loc="upper left")


def draw_shares(axes: Axes, path: Path) -> None:
    """Each scheme at its best strength."""
    rows = list(csv.reader(path.read_text().splitlines()))
    damage = sorted({row[0] for row in rows}, key=float)
    for scheme, (name, colour) in SCHEMES.items():
        if not any(row[1] == scheme for row in rows):
            continue
        best = [max(float(row[3]) for row in rows if row[:2] == [at, scheme]) for at in damage]
        axes.plot([float(at) for at in damage], best, "o-", color=colour, label=name, ms=4)
    title, unit, scale = LINKS[path.stem]
    axes.set(xlabel=unit, xscale=scale, ylim=(-2, 100))
    axes.set_title(title, fontsize=10)
    axes.grid(alpha=0.3)
    if scale == "linear":
        axes.invert_xaxis()


def growth(measurements: Path) -> Figure:
    lines = (measurements / "growth.md").read_text().splitlines()
    table = [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]
    figure, grid = plt.subplots(2, 2, figsize=(9, 6.5), layout="constrained")
    for axes, sweep in zip(grid.flat, SWEEPS):
        draw_sweep(axes, sweep, table)
    return figure


def failures(measurements: Path) -> Figure:
    figure, grid = plt.subplots(3, 2, figsize=(9, 9.5), layout="constrained")
    for axes, name in zip(grid.flat, CURVES):
        draw_curve(axes, measurements / f"{name}.csv")
    return figure


def noise(measurements: Path) -> Figure:
    figure, grid = plt.subplots(2, 2, figsize=(9, 6.5), layout="constrained", sharey=True)
    for axes, name in zip(grid.flat, LINKS):
        draw_shares(axes, measurements / f"{name}.csv")
    figure.supylabel("% of sent bytes that arrive as data", fontsize=10)
    grid[0, 1].legend(loc="lower left", fontsize=8)
    return figure


if __name__ == "__main__":
    draw = {"growth": growth, "failures": failures, "noise": noise}[sys.argv[1]]
    draw(Path(sys.argv[2])).savefig(Path(sys.argv[3]) / f"{sys.argv[1]}.png", dpi=100)
