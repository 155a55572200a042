"""Both engines against the plain loop, and how the fast engine's cost grows with the box."""

import argparse

import plain_loop
from measure import measure

import debye_book as db


def construction(side, dim, method="fast", bins="shell"):
    model = db.Debye(0.3, 5, dim)
    db.construct(model, (40,) * dim, 10, method=method, tolerance=1)
    options = {"method": method, "bins": bins}
    return lambda seed: db.construct(model, (side,) * dim, 50, seed=seed, **options).delta_s2


def against_the_plain_loop():
    plain = plain_loop.seconds()
    print(f"plain loop, {plain_loop.TRIALS:,} trials: {plain:.1f} s")
    for *how, repeats in ("exact", "distance", 10), ("exact", "shell", 10), ("fast", "shell", 40):
        cost = measure(construction, 501, 2, *how, repeats=repeats)
        print(
            f"{how} 501²: {cost.seconds:.2f} s, {plain / cost.seconds:.0f}× faster; "
            f"worst ΔS₂ of {repeats} seeds {max(cost.results):.1e}"
        )


def growth(small, large, dim):
    low, high = (measure(construction, side, dim) for side in (small, large))
    pixels = (large / small) ** dim
    print(
        f"{dim}D, side {small} to {large}: {low.seconds:.2f} s to {high.seconds:.2f} s; for each "
        f"pixel, time ×{high.seconds / low.seconds / pixels:.2f} and memory "
        f"×{high.allocated / low.allocated / pixels:.2f}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="also construct 501³")
    large = parser.parse_args().large
    against_the_plain_loop()
    growth(501, 1600, 2)
    growth(150, 320, 3)
    if large:
        cube = measure(construction, 501, 3, repeats=1)
        print(f"fast 501³: {cube.seconds:.0f} s, {cube.peak:.2f} GiB, ΔS₂ {cube.results[0]:.1e}")
