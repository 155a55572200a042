"""Stokes flow on a staggered grid: pressures in the pixels, and velocities on their faces."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, minres

from .. import checks
from ..descriptors.pieces import crossing
from ..medium import Medium, as_medium
from ..memory import fits_in_memory
from ..progress import bar
from . import multigrid
from .multigrid import Multigrid
from .network import Network, on_grid


def permeability(medium: Medium | ArrayLike, axis: int = 0) -> float:
    """Darcy's k along ``axis``, in the medium's unit of length squared; 0 if no void crosses.

    A periodic medium is one cell. A window is continued by its mirror images, so that nothing
    passes through its sides, and they hold nothing back.
    """
    medium = as_medium(medium)
    return float(velocity(medium, axis)[axis].mean() * medium.spacing**2)


def velocity(medium: Medium, axis: int = 0) -> np.ndarray:
    """[component, pixel]: the flow out of each pixel's far faces, under a unit force and viscosity."""
    checks.one_of("axis", axis, range(medium.dim))
    if medium.phi2 == 0:
        raise ValueError("The image is all void, so its permeability is infinite.")
    fits_in_memory(
        f"Flow in shape {medium.shape}",
        medium.solid.size * (2 - medium.periodic) * (60 + 1300 * medium.phi1),
    )
    void, wraps = ~medium.solid, [medium.periodic or i == axis for i in range(medium.dim)]
    void, pins = crossing(void, axis, medium.periodic)
    if not medium.periodic:
        void = np.concatenate([void, np.flip(void, axis)], axis)
        pins = crossing(void, axis, True, wraps)[1]
    field = np.zeros((medium.dim, *void.shape))
    if void.any():
        faces = np.array([void & _next(void, i, 1, wraps, False) for i in range(medium.dim)])
        field[faces] = _solve(void, faces, axis, wraps, pins)
    return field.take(range(medium.shape[axis]), axis + 1)


def _next(image: np.ndarray, axis: int, step: int, wraps: list[bool], outside: int) -> np.ndarray:
    moved = np.roll(image, -step, axis)
    if not wraps[axis]:
        np.moveaxis(moved, axis, 0)[-1 if step > 0 else 0] = outside
    return moved


def _viscous(void: np.ndarray, faces: np.ndarray, along: int, wraps: list[bool]) -> Multigrid:
    """−∇² for one component. A closed face beside it is one pixel away, and a buried one half."""
    network = on_grid(faces, wraps)
    drag = (~faces).view(np.int8) + ~(void | _next(void, along, 1, wraps, False))
    for axis in range(void.ndim):
        for step in (1, -1):
            beside = ~faces if axis == along else drag
            network.ground[:] += _next(beside, axis, step, wraps, axis == along)[faces]
    return Multigrid(network, faces)


def _solve(
    void: np.ndarray, faces: np.ndarray, axis: int, wraps: list[bool], pins: np.ndarray
) -> np.ndarray:
    """MINRES on velocities and pressures together, with multigrid for each."""
    blocks = [_viscous(void, own, along, wraps) for along, own in enumerate(faces)]
    cell = (np.cumsum(void, dtype=np.int32) - 1).reshape(void.shape)
    ends = np.concatenate(
        [np.column_stack([cell[own], np.roll(cell, -1, i)[own]]) for i, own in enumerate(faces)]
    )
    count, cuts = len(ends), np.cumsum([np.count_nonzero(own) for own in faces])
    rows = np.tile([-1.0, 1.0], count), ends.ravel(), np.arange(0, 2 * count + 1, 2)
    gradient = sparse.csr_array(rows, (count, cell.max() + 1))
    # From pore to pore, pressure drives a Darcy flow. Within a pore, it acts like the identity.
    mobility = [b.solve(np.ones(len(b.levels[0].ground)), tolerance=1e-2)[0] for b in blocks]
    darcy = sparse.csr_array(gradient.T @ (gradient * np.concatenate(mobility).clip(0.05)[:, None]))
    darcy.setdiag(0)
    darcy.eliminate_zeros()
    ground = np.bincount(pins, minlength=darcy.shape[0]) * 1.0
    pores = Multigrid(
        Network(darcy.indptr.astype("u4"), darcy.indices.astype("u4"), -darcy.data, ground), void
    )

    def stokes(x: np.ndarray) -> np.ndarray:
        out = np.empty(len(x))
        for block, u, drag in zip(blocks, np.split(x, cuts), np.split(out, cuts)):
            block.levels[0].times(u, drag)
        out[:count] += gradient @ x[count:]
        out[count:] = gradient.T @ x[:count]
        return out

    def precondition(x: np.ndarray) -> np.ndarray:
        *forces, sources = np.split(x, cuts)
        return np.concatenate(
            [*map(Multigrid.cycle, blocks, forces), sources + pores.cycle(sources)]
        )

    force, found = np.zeros(count + len(ground)), []
    np.split(force, cuts)[axis][:] = 1

    def watch(x: np.ndarray) -> None:
        steps.update()
        found.append(None)
        if len(found) % 8 == 0 and settled(x):
            raise StopIteration

    def settled(x: np.ndarray) -> bool:
        """The flow rate has an error of second order once this term is added."""
        rest, rate = force - stokes(x), float(force @ x)
        if close := rest @ precondition(rest) <= 1e-6 * rate:
            found[-1:] = [x[:count] * (1 + rest @ x / rate)]
        return bool(close)

    operator, inverse = (
        LinearOperator((len(force),) * 2, f, dtype=float) for f in (stokes, precondition)
    )
    with (
        bar("solving", None, show=None if count > 2**19 else False) as steps,
        suppress(StopIteration),
    ):
        x = minres(
            operator, force, M=inverse, rtol=1e-14, maxiter=multigrid.MOST_STEPS, callback=watch
        )[0]
        if not settled(x):
            raise multigrid.unconverged()
    return found[-1]
