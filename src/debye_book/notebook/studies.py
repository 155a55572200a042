"""Read the tables that the scripts in ``studies/`` write."""

import csv
import os
from collections import defaultdict

import numpy as np

from ..curve import Curve
from ..summary import Estimate, Summary

_RESULTS = ("quantity", "x", "y", "error")
Case = dict[str, float | str]


def read_cases(path: str | os.PathLike[str], **where: float | str) -> list[tuple[Case, Summary]]:
    """The parameters and the results of every case that has the given parameters."""
    cases: dict[tuple, dict[str, list]] = defaultdict(lambda: defaultdict(list))
    with open(path, newline="", encoding="utf-8-sig", errors="replace") as file:
        reader = csv.DictReader(file)
        if missing := [
            name for name in (*_RESULTS, *where) if name not in (reader.fieldnames or [])
        ]:
            raise ValueError(f"{path} is not a study's table with the columns {missing}.")
        for line in reader:
            try:
                quantity, *point = (line.pop(name) for name in _RESULTS)
                key = tuple((name, _parameter(text)) for name, text in line.items())
                cases[key][quantity].append([float(text or "nan") for text in point])
            except (TypeError, ValueError) as error:
                raise ValueError(f"{path}, line {reader.line_num}, is damaged: {error}.") from None
    return [(dict(k), _summary(v)) for k, v in cases.items() if where.items() <= set(k)]


def read_study(path: str | os.PathLike[str], **where: float | str) -> Summary:
    """The results of the one case that has the given parameters."""
    cases = read_cases(path, **where)
    if len(cases) != 1:
        raise ValueError(f"{path} has {len(cases)} cases with {where}, not one.")
    return cases[0][1]


def _parameter(text: str) -> float | str:
    return text if text[:1].isalpha() else int(text) if text.isdecimal() else float(text)


def _summary(quantities: dict[str, list]) -> Summary:
    summary = Summary({}, {})
    for name, points in quantities.items():
        x, y, error = np.array(points).T
        if np.isnan(x[0]):
            summary.numbers[name] = Estimate(float(y[0]), float(error[0]))
        else:
            summary.curves[name] = Curve(x, y, None if np.isnan(error).all() else error)
    return summary
