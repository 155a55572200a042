"""Small-angle scattering curves, from text, canSAS XML and NXcanSAS."""

import itertools
import os
import re
from pathlib import Path

import numpy as np

from ..checks import warn
from ..curve import Curve
from . import cansas, tables
from .formats.picture import choose
from .tables import Row

# A character that is not ASCII stands for Å or µ, whichever code page it came from.
_UNITS = {
    r"[^\0-~]m|um|microns?|micromet\w+": 1e4,
    r"nm|nanomet\w+": 10.0,
    r"[^\0-~]ngstr\w+|ang(?:s(?:tr\w+)?)?|\\?aa|a|[^\0-~]": 1.0,
    "pm": 0.01,
    "mm": 1e7,
    "cm": 1e8,
    "m": 1e10,
}
_UNIT = rf"(?<![a-z])({'|'.join(_UNITS)})(?![a-z])"
_INVERSE = (
    rf"(?:/ ?\(?|(?:inv(?:erse)?|per|reciprocal)[ ._]?){_UNIT}|{_UNIT}[)}} ]?[\^*]*[{{(]? ?[-–]1"
)
_Q = r"(?<![a-z])(?<!i\()(?:q|s|k|h|momentum transfer|scattering vector)(?![a-z])"
_COLUMNS = (
    r"\|?(q|s|k|h|x|momentum|scattering vector)",
    r"(i|y|int(ens\w*)?|counts)",
    r"(d_?i|(i|y|int\w*)\W*(\(q\))?[\W_]*(dev|err\w*|sig\w*|unc\w*)|(err\w*|sig\w*|σ|std|unc\w*|dy|e|sd)(?![\W_]*q))",
)


def load_scattering(
    path: str | os.PathLike[str],
    *,
    unit: str = "Å",
    columns: tables.Columns | None = None,
    series: int | None = None,
) -> Curve:
    """Read q, I and, if the file has it, I's error. The curve is in the order of q.

    q is converted to 1/``unit`` if the file names its own unit, and else is taken to be in it.
    ``columns`` names or numbers those of a text file, and ``series`` picks one of several curves.
    """
    path, length = Path(path), _length(unit)
    with tables.reading(path):
        head = path.read_bytes()[:4096].replace(b"\0", b"")
        if head.startswith(b"\x89HDF") or b"SASroot" in head:
            curves = cansas.read(path)
            data, named = curves[choose("series", series, len(curves), "curves")]
            if not (own := min(_named(named), default=None)) and named:
                raise ValueError(f"the unit of its q, {named!r}, is not one over a length.")
        else:
            data, own = _text(tables.read_rows(path), columns, series)
        if (gaps := ~np.isfinite(data).all(axis=1)).any():
            warn(f"{gaps.sum()} rows of {path} have NaN or infinity, and are left out.")
    q, intensity, *error = data[~gaps][np.argsort(data[~gaps, 0], kind="stable")].T
    return Curve(q * (length / (own or length)), intensity, *(e for e in error if e.any()))


def _length(unit: str) -> float:
    """In ångströms."""
    for spelling, length in _UNITS.items():
        if re.fullmatch(spelling, str(unit), re.IGNORECASE):
            return length
    raise ValueError(f"unit must be a length, such as 'Å', 'nm' or 'µm', not {unit!r}.")


def _named(text: str, lead: str = "") -> set[float]:
    found = re.findall(f"{lead}(?:{_INVERSE})", text, re.IGNORECASE)
    return {_length("".join(groups)) for groups in found}


def _text(
    rows: list[Row], columns: tables.Columns | None, series: int | None
) -> tuple[np.ndarray, float | None]:
    live = [row for row in rows if not row.is_comment]
    widths = (row.numbers * full for row, full in zip(live, tables.holding_data(live)))
    runs = itertools.groupby(zip(widths, live), lambda pair: pair[0])
    blocks = [_trimmed([row for _, row in run]) for width, run in runs if width]
    # A header's numbers are few, or in no order.
    longest = max(
        blocks, key=lambda block: np.sum(_ordered(block)) * (np.mean(_ordered(block)) > 0.7)
    )
    curves = [b for b in blocks if b is longest or len(b) > 7 and np.mean(_ordered(b)) > 0.9]
    curves = [part for block in curves for part in _restarts(block, columns)]
    body = curves[
        choose("series", series, len(curves), f"curves, the last from line {curves[-1][0].line} on")
    ]
    for step, edge in (-1, body[0]), (1, body[-1]):
        for row in live[max(live.index(edge) + step, 0) :][:1]:
            if not any(row in curve for curve in curves) and _continues(row, edge):
                raise ValueError(f"line {row.line}, {row.cells}, is a row of data that is damaged.")
    above = [row for row in rows[::-1] if row.line < body[0].line and row.words > body[0].words]
    width = sum(map(bool, body[0].cells))
    titles = (cells for cells in map(_headings, above[:4]) if len(cells) == width)
    header = next((cells for cells in titles if tables.find(_COLUMNS[0], cells)), [])
    used = [i for i, cell in enumerate(body[0].cells) if tables.is_number(cell)]
    header = [h for h, c in zip(header, filter(None, body[0].cells)) if tables.is_number(c)]
    data = tables.numbers(body, used, finite=False)
    places = tables.chosen(header, columns, (2, 3)) if columns else _places(header, data)
    if max(places) >= len(used):
        raise ValueError(f"it has {len(used)} columns, fewer than columns={columns} needs.")
    return data[:, places], _unit_of_q(above + [row for row in rows if row.line > body[-1].line])


def _first(block: list[Row]) -> np.ndarray:
    return tables.numbers(
        block, [list(map(tables.is_number, block[0].cells)).index(True)], finite=False
    )[:, 0]


def _ordered(block: list[Row]) -> np.ndarray:
    """Which steps of the first column go the way that most of them go."""
    steps = np.sign(np.diff(_first(block)))
    return steps * (np.sign(np.nansum(steps)) or 1) > 0 if len(steps) else np.zeros(1, bool)


def _trimmed(block: list[Row]) -> list[Row]:
    """Less the rows of a header or a footer that are numbers too, and touch the data."""
    while len(block) > 8 and not _ordered(block)[-1] and _first(block)[-1] != _first(block)[-2]:
        block = block[:-1]
    breaks = (
        np.flatnonzero(~_ordered(block)[:4] & (np.diff(_first(block)[:5]) != 0))
        if len(block) > 8
        else []
    )
    block = block[max(breaks, default=-1) + 1 :]
    return block[len(block) > 1 and not re.search("[1-9]", block[0].text) :]


def _restarts(block: list[Row], columns: tables.Columns | None) -> list[list[Row]]:
    """Cut where q goes back by more than the overlap of two detectors."""
    rank = np.argsort(np.argsort(_first(block), kind="stable"))
    cuts = [0, *np.flatnonzero(abs(np.diff(rank)) > max(len(block) / 2, 4)) + 1, len(block)]
    return (
        [block[start:end] for start, end in itertools.pairwise(cuts)]
        if not columns or np.mean(_ordered(block)) > 0.7
        else [block]
    )


def _continues(row: Row, edge: Row) -> bool:
    """Whether a line beside the data has a fraction near to the one in the same column there."""
    for column, pair in enumerate(zip(row.cells, edge.cells)):
        if row.words <= edge.words + 1 and all(tables.is_number(c) for c in pair):
            ratio = np.divide(
                *(tables.numbers([r], [column], False).item() or 1e-300 for r in (row, edge))
            )
            return 0.5 < ratio < 2 and not pair[0].isdecimal() and row.numbers < edge.numbers
    return False


def _headings(row: Row) -> list[str]:
    text = row.text.strip().lstrip("#%/! ")
    separator = next((s for s in "\t;|," if s in text), r"\s+(?![(\[/\s])")
    return [
        c
        for cell in re.split(re.escape(separator) if len(separator) == 1 else separator, text)
        if (c := cell.strip("\"' "))
    ]


def _places(header: list[str], data: np.ndarray) -> list[int]:
    q, intensity = (tables.find(name, header) for name in _COLUMNS[:2])
    error = [i for i, cell in enumerate(header) if re.match(_COLUMNS[2] + "(?![a-z])", cell, re.I)]
    if len(q) == len(intensity) == 1 and (
        error or len(header) < 3 or re.search("(?i)q|res", header[2])
    ):
        return q + intensity + error[:1]
    doubt = len(intensity) > 1 or data.shape[1] > 6 or np.nanmin(data[:, 0]) < 0
    doubt |= np.array_equal(np.diff(data[:, 0]), np.ones(len(data) - 1)) and data.shape[1] > 2
    if (
        data.shape[1] > 2
    ):  # An error is never negative, is mostly below I, and does not grow with q.
        third, rising = (
            data[:, 2],
            np.mean(np.diff(data, axis=0) * np.diff(data[:, :1], axis=0) > 0, axis=0),
        )
        doubt |= (
            np.nanmin(third) < 0
            or np.mean(third > 0.5 * abs(data[:, 1])) > 0.8
            or rising[1:3].max() > 0.9
        )
    if doubt:
        raise ValueError(
            f"its {data.shape[1]} columns cannot be told apart, or hold several curves. Pass those "
            "of q, I and perhaps I's error, as in columns=(0, 1, 2)."
        )
    return [0, 1, 2][: data.shape[1]]


def _unit_of_q(rows: list[Row]) -> float | None:
    """From the nearest line that puts a unit beside q, or else that stands just above the data."""
    if rows and re.match(r"(?i)\W*(2\W?|two\W?)?(θ|theta|angle)", rows[0].text):
        raise ValueError("its first column is an angle. Convert it: q = 4π·sin(θ)/λ.")
    beside = _Q + r"(?:[\W_]|in|is|units?|axis|range|values)*?1?"
    for index, row in enumerate(rows):
        loose = index < 2 or re.search(r"(?i)(?<![a-z(])q(?![a-z])|x.?(axis|unit)", row.text)
        if found := _named(row.text, beside) or {n for n in _named(row.text) if loose and n < 1e7}:
            if len(found) > 1:
                raise ValueError(f"line {row.line} names several units for q. Leave one.")
            return found.pop()
    return None
