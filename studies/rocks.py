"""Synthetic rocks, whose transport can be computed and then asked of their twins."""

import numpy as np
from scipy.spatial import KDTree

import debye_book as db

RADIUS = 11


def rock(kind, porosity, side=160, seed=0):
    """Overlapping spheres, or poured grains of unequal sizes that have grown together."""
    if kind == "spheres":
        return db.Medium(
            db.OverlappingDisks(1 - porosity, RADIUS, 3).sample((side,) * 3, seed).solid
        )
    rng = np.random.default_rng(seed)
    radii = RADIUS * rng.lognormal(0, 0.2, 10**5).clip(0.6, 1.6)
    radii = radii[np.cumsum(4 / 3 * np.pi * radii**3) < 0.62 * side**3]
    x = rng.random((len(radii), 3)) * side
    for _ in range(300):
        i, j = KDTree(x, boxsize=side).query_pairs(2 * radii.max(), output_type="ndarray").T
        gap = (x[j] - x[i] + side / 2) % side - side / 2
        push = gap * ((radii[i] + radii[j]) / np.linalg.norm(gap, axis=1) - 1).clip(0)[:, None] / 3
        np.add.at(x, np.append(i, j), np.vstack([-push, push]))
        x = x % side % side
    outside = np.full((side,) * 3, np.inf, np.float32)
    for centre, radius in zip(x, radii):
        spans = [np.arange(int(c - radius) - 6, int(c + radius) + 7) for c in centre]
        here = np.ix_(*(span % side for span in spans))
        distance = np.sqrt(sum((s - c) ** 2 for s, c in zip(np.ix_(*spans), centre))) - radius
        outside[here] = np.minimum(outside[here], distance)
    return db.Medium(outside < np.quantile(outside, 1 - porosity))
