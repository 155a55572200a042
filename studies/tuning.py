"""The constants of a schedule for distances, chosen by ΔS₂ alone.

The aim is ΔS₂ ≤ 10⁻⁵, a tenth of the paper's. `construct` takes the shortest run that reaches it,
and that run's best temperatures. `paper.SCHEDULE` keeps those temperatures, and takes the shortest
run that still reaches it when refinement starts as late as 0.9.
"""

import itertools

from study import DATA, fill

import debye_book as db
from debye_book import paper

TABLE = DATA / "tuning.csv"
CASES = [
    dict(zip(("refine_from", "trials", "t_start", "t_end"), constants), seed=100, samples=2)
    for constants in [
        *itertools.product([0.5], (6, 12, 25), (0.1, 1, 10), (1e-5, 1e-4, 1e-3)),
        *[(0.9, trials, 1, 1e-4) for trials in (12, 25)],
    ]
]
CHEAP = CASES[:1]


def measure(seed, samples, **constants):
    media = db.ensemble(
        db.Debye(0.3, paper.A),
        paper.SHAPE,
        paper.L_C,
        method="exact",
        bins="distance",
        schedule=db.Schedule(**constants),
        seeds=range(seed, seed + samples),
        cache=False,
        tolerance=1,
    )
    return db.Summary({}, {"delta_s2": db.Estimate.mean(m.delta_s2 for m in media)})


if __name__ == "__main__":
    fill(TABLE, CASES, measure)
