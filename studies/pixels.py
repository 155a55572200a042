"""One medium at ever finer pixels: boxes of 40a, a cutoff of 10a, and results in units of a."""

import warnings

import joblib
from study import DATA, averaged, fill

import debye_book as db
from debye_book import paper

TABLE = DATA / "pixels.csv"
SAMPLES = {
    "mosaic": {2.5: 400, 5: 400, 10: 300, 20: 150, 40: 80},
    "fast": {2.5: 60, 5: 40, 10: 40, 20: 16, 40: 6},
    "exact": {2.5: 60, 5: 40, 10: 20, 20: 6},
    "paper": {2.5: 60, 5: 40, 10: 10, 20: 2},
}
CASES = [
    {"kind": kind, "a": a, "phi2": 0.3, "seed": 100, "samples": samples}
    for kind, counts in SAMPLES.items()
    for a, samples in counts.items()
]
CHEAP = [case for case in CASES if case["a"] == 2.5 and case["kind"] in ("fast", "paper")]
OPTIONS = {
    "fast": {},
    "exact": {"method": "exact"},
    "paper": {"method": "exact", "bins": "distance", "schedule": paper.SCHEDULE},
}


def one(kind, a, phi2, seed):
    shape = (round(40 * a),) * 2
    with warnings.catch_warnings(action="ignore"):  # The table has s, which shows any miss.
        if kind == "mosaic":
            made = db.PoissonMosaic(phi2, a).sample(shape, seed)
        else:
            made = db.construct(db.Debye(phi2, a), shape, 10 * a, seed=seed, **OPTIONS[kind])
        medium = db.Medium(made.solid, spacing=1 / a, periodic=made.periodic)
        pores, chords = db.pore_size(medium, points=10_000), db.chord_length(medium)
    numbers = {
        "specific_surface": db.specific_surface(medium),
        "mean_pore_size": pores.moment(1),
        "mean_chord": chords.moment(1),
        "lineal_size": db.lineal_size(db.lineal_path(medium, 12)),
        "surface_void": db.surface_void(medium, 1.6).at(1),
        "surface_surface": db.surface_surface(medium, 1.6).at(1),
        "euler_characteristic": db.euler_characteristic(medium),
        "p1": paper.fit_pores(pores, db.Debye(phi2, 1))[0],
    }
    return {name: float(value) for name, value in numbers.items()}


def measure(kind, a, phi2, seed, samples):
    jobs = (joblib.delayed(one)(kind, a, phi2, seed + i) for i in range(samples))
    return averaged(joblib.Parallel(-1)(jobs))


if __name__ == "__main__":
    fill(TABLE, CASES, measure)
