"""The solvers' time and memory, and the sandstone's F beside PoreSpy's."""

import argparse
from pathlib import Path

import numpy as np
from measure import measure

import debye_book as db


def debye(solver, side, phi2):
    """The largest box is a periodic one of 167³, three times over, which is quicker to make."""
    tiles, solve = 3 if side == 501 else 1, getattr(db, solver)
    cell = db.construct(db.Debye(phi2, 5, 3), (side // tiles,) * 3, 30, progress=False)
    solve(db.Medium(cell.solid[:40, :40, :40], periodic=True))
    medium = db.Medium(np.tile(cell.solid, (tiles,) * 3), periodic=True)
    return lambda _: solve(medium)


def sandstone(path, ours):
    void = np.load(path)["im"]
    if not ours:
        from porespy.simulations import tortuosity_fd

    def solve(image):
        return db.formation_factor(~image) if ours else tortuosity_fd(image, 0).formation_factor

    solve(void[:60, :60, :60].copy())
    return lambda _: float(solve(void))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--berea", type=Path, help="berea_200.npz; needs the benchmarks extra")
    parser.add_argument("--large", action="store_true", help="also F of 501³")
    options = parser.parse_args()
    if options.berea:
        ours, peer = (measure(sandstone, options.berea, own, repeats=1) for own in (True, False))
        for name, cost in ("debye_book", ours), ("PoreSpy", peer):
            print(f"{name}: F = {cost.results[0]:.3f}, {cost.seconds:.2f} s, {cost.peak:.2f} GiB")
        print(f"{peer.seconds / ours.seconds:.1f}× faster", flush=True)
    low, high = (measure(debye, "formation_factor", side, 0.7) for side in (100, 216))
    growth = high.seconds / low.seconds / 2.16**3
    print(f"F, 100³ to 216³: {low.seconds:.2f} s to {high.seconds:.2f} s; a voxel ×{growth:.2f}")
    jobs = [("survival_time", 128, 0.3), ("permeability", 128, 0.7), ("permeability", 128, 0.3)]
    for job in jobs + [("formation_factor", 501, 0.3)] * options.large:
        cost = measure(debye, *job, repeats=1)
        print(
            "{}, {}³, φ₂ = {}:".format(*job),
            f"{cost.seconds:.1f} s, {cost.peak:.1f} GiB",
            flush=True,
        )
