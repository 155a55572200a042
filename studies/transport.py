"""Conduction, trapping and flow in media that share φ₂ and s, in units of a = 4φ₁φ₂/s.

A medium that is not annealed has a φ₂ that varies from sample to sample, and F is steep in it. So
seeds are taken in turn, and a sample is kept if its φ₂ is within 0.005 of the case's. Every sample
is measured as a window, as the rock must be, but for the kind "periodic".
"""

import itertools

import numpy as np
from berea import eighths, fill_from_scan, load_rock
from study import DATA, averaged, direct_samplers

import debye_book as db

TABLE = DATA / "transport.csv"
KINDS = ["annealed", "unrefined", "gaussian", "mosaic", "dead leaves", "spheres"]
CASES = [
    {"kind": kind, "phi2": phi2, "a": a, "side": side, "seed": 100, "samples": samples}
    for kind, phi2, a, side, samples in [
        ("annealed", 0.7, 2.5, 40, 8),
        *[(kind, 0.7, 5, 80, 8) for kind in KINDS],
        ("annealed", 0.7, 10, 160, 2),
        ("annealed", 0.7, 5, 160, 2),
        ("periodic", 0.7, 5, 80, 8),
        ("spheres", 0.7, 2.5, 40, 8),
        ("spheres", 0.7, 10, 160, 2),
        *[(kind, 0.8, 7.5, 120, 4) for kind in ("annealed", "spheres")],
        ("rock", 0.8, 7.5, 200, 1),
        *[("archie", phi2, 5, 112, 3) for phi2 in (0.1, 0.3, 0.5, 0.6, 0.7, 0.75, 0.8, 0.83, 0.86)],
    ]
]
CHEAP = CASES[:1]


def media(kind, phi2, a, side, seed):
    model, shape = db.Debye(phi2, a, 3), (side,) * 3
    radius = -3 * model.phi1 * np.log(model.phi1) / model.specific_surface()
    source = (direct_samplers(model) | {"spheres": db.OverlappingDisks(phi2, radius, 3)}).get(kind)
    schedule = db.Schedule(trials=100, refine_from=1) if kind == "unrefined" else None
    for own in itertools.count(seed):
        if source is None:
            yield db.construct(model, shape, 6 * a, seed=own, schedule=schedule, progress=False)
        elif abs((sample := source.sample(shape, own)).phi2 - phi2) < 0.005:
            yield sample


def transport(medium):
    """The conductivity is averaged, and not F, which is infinite where no void crosses."""
    return {
        "conductivity": np.mean([db.conductivity(medium, axis) for axis in range(3)]),
        "permeability": db.permeability(medium),
        "survival_time": db.survival_time(medium),
        "specific_surface": db.specific_surface(medium),
        "mean_pore_size": db.mean_pore_size(medium, points=20_000),
        "connected": (
            db.two_point_cluster(medium, 4.2, phase="void").at(4)
            / db.two_point(medium, 4.2, phase="void").at(4)
        ),
    }


def measure(kind, phi2, a, side, seed, samples, path=None):
    if kind == "rock":
        rock = load_rock(path)
        unit = db.specific_surface(rock) * rock.spacing / (4 * rock.phi1 * rock.phi2)
        rock = db.Medium(rock.solid, spacing=unit)
        scatter = averaged([transport(part) for part in eighths(rock)]).numbers
        numbers = {k: db.Estimate(v, scatter[k].error) for k, v in transport(rock).items()}
        return db.Summary(
            {}, numbers | {f"F{i}": db.Estimate(db.formation_factor(rock, i)) for i in range(3)}
        )
    made = itertools.islice(media(kind, phi2, a, side, seed), samples)
    if kind == "archie":
        return averaged(
            [{"conductivity": np.mean([db.conductivity(m, i) for i in range(3)])} for m in made]
        )
    return averaged(
        [transport(db.Medium(m.solid, spacing=1 / a, periodic=kind == "periodic")) for m in made]
    )


if __name__ == "__main__":
    fill_from_scan(TABLE, CASES, measure)
