"""Rocks and their twins, from the volume or from one section, and from every start.

The typical section is the one along axis 0 whose porosity is nearest to the volume's, and the tight
one that with the least. The start "rock" is the rock itself. Berea's lengths are in micrometres.
"""

import numpy as np
from berea import fill_from_scan, load_rock
from rocks import rock
from study import DATA, averaged

import debye_book as db

TABLE = DATA / "twins.csv"
CASES = [
    {"kind": kind, "porosity": porosity, "source": source, "start": start, "side": side}
    | {"seed": 100, "samples": 1 if start == "rock" else samples}
    for kind, porosity, source, start, side, samples in [
        ("spheres", 0.3, "typical", "grains", 64, 1),
        *[("berea", 0.2, "volume", start, 128, 4) for start in ("rock", "grains", "noise")],
        *[("berea", 0.2, "typical", s, 128, 4) for s in ("rock", "grains", 0.45, 0.62, "noise")],
        *[("berea", 0.2, "tight", start, 128, 2) for start in ("rock", "grains")],
        *[
            (kind, porosity, "volume", start, 128, 3)
            for kind in ("spheres", "packed")
            for porosity in (0.1, 0.2, 0.3)
            for start in ("rock", "grains", 0, "noise")
        ],
    ]
]
CHEAP = CASES[:1]


def describe(medium, flow):
    found = {
        "phi2": medium.phi2,
        "specific_surface": db.specific_surface(medium),
        "mean_pore_size": db.mean_pore_size(medium, points=20_000),
        "delta_s2": getattr(medium, "delta_s2", 0),
    }
    if medium.dim == 2:
        table = db.Tabulated.from_medium(medium, 30 * medium.spacing)
        return found | {"two_point": db.Curve(table.r, table.s2)}
    found["conductivity"] = np.mean([db.conductivity(medium, axis) for axis in range(3)])
    if flow:
        found["permeability"] = db.permeability(medium)
        found["euler_characteristic"] = db.euler_characteristic(medium)
        found["pore_survival"] = db.pore_survival(medium, 10 * medium.spacing)
        found["lineal_path"] = db.lineal_path(medium, 40 * medium.spacing)
    return found


def measure(kind, porosity, source, start, side, seed, samples, path=None):
    given = load_rock(path) if kind == "berea" else rock(kind, porosity)
    if source != "volume":
        shares = given.solid.mean(axis=(1, 2))
        index = shares.argmax() if source == "tight" else abs(shares - given.phi2).argmin()
        given = db.Medium(given.solid[index], spacing=given.spacing)
    seeds = range(seed, seed + samples)
    twins = (db.reconstruct(given, (side,) * 3, start=start, seed=s) for s in seeds)
    flow = kind == "berea" and source != "tight"
    results = [describe(medium, flow) for medium in ([given] if start == "rock" else twins)]
    return averaged(results, ("conductivity", "permeability", "delta_s2"))


if __name__ == "__main__":
    fill_from_scan(TABLE, CASES, measure)
