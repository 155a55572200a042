"""Seven kinds of medium with one S₂."""

import numpy as np
from study import DATA, direct_samplers, fill, with_checks

import debye_book as db
from debye_book import paper

TABLE = DATA / "degeneracy.csv"
CASES = [
    {"kind": kind, "dim": dim, "side": side, "a": 5, "phi2": 0.3, "seed": 100, "samples": samples}
    for kind, dim, side, samples in [
        ("small holes", 2, 151, 1),
        ("mosaic", 2, 151, 2),
        ("annealed", 2, 501, 10),
        ("unrefined", 2, 501, 10),
        ("small holes", 2, 501, 10),
        ("gaussian", 2, 501, 20),
        ("mosaic", 2, 501, 200),
        ("mosaic", 3, 128, 60),
        ("dead leaves", 2, 501, 100),
        ("paper", 2, 501, 10),
    ]
]
CHEAP = CASES[:2]


def measure(kind, dim, side, a, phi2, seed, samples):
    model, shape, seeds = db.Debye(phi2, a, dim), (side,) * dim, range(seed, seed + samples)
    if source := direct_samplers(model).get(kind):
        return db.summarize((source.sample(shape, seed) for seed in seeds), 30)
    # S₂ fixes L over one step of the lattice, which is 1.2 pixels long on average.
    stay = (1 - phi2 + phi2 * np.exp(-1.2 / a)) ** (1 / 1.2)
    options = {
        "paper": {"bins": "distance", "schedule": paper.SCHEDULE},
        "annealed": {},
        "unrefined": {"schedule": db.Schedule(trials=100, refine_from=1)},
        "small holes": {"lineal_path": lambda z: (1 - phi2) * stay**z * np.exp(-((z / 60) ** 2))},
    }[kind]
    return with_checks(db.ensemble(model, shape, 10 * a, method="exact", seeds=seeds, **options))


if __name__ == "__main__":
    fill(TABLE, CASES, measure)
