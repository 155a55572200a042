"""Random inputs that several test files share."""

import numpy as np
from hypothesis import strategies as st
from scipy import ndimage

seeds = st.integers(0, 2**32)


@st.composite
def images(draw, dims=(2, 3), least=8, most=16):
    """Blobs of both phases, in a box that is seldom square."""
    shape = [draw(st.integers(least, most)) for _ in range(draw(st.sampled_from(dims)))]
    noise = np.random.default_rng(draw(seeds)).random(shape)
    field = ndimage.gaussian_filter(noise, draw(st.sampled_from([0, 0.8, 1.2])), mode="wrap")
    return field > np.quantile(field, draw(st.floats(0.3, 0.7)))


def blobs(shape, phi2, width=2.5, seed=0):
    """A smooth medium with exactly this solid fraction."""
    field = ndimage.gaussian_filter(
        np.random.default_rng(seed).normal(size=shape), width, mode="wrap"
    )
    return field < np.quantile(field, phi2)
