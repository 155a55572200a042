"""numba, with its cache where one can be written, and a word while it compiles."""

import multiprocessing
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from .progress import notice


def jit(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Compile at the first call, without the GIL and without ``fastmath``."""
    try:
        return numba.njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:  # Neither the package's folder nor the user's home can be written.
        return numba.njit(nogil=True, **options)(function)


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that is small and hot enough to be pasted into its callers."""
    return jit(function, inline="always")


class _Announcer(event.Listener):
    """numba sends these events under its lock, and only for code that is not in its cache."""

    first: Any = None

    def on_start(self, compiling: event.Event) -> None:
        ours = (compiling.data["dispatcher"].py_func.__module__ or "").startswith(__package__)
        if ours and self.first is None and multiprocessing.parent_process() is None:
            self.first = compiling.data
            self.clear = notice("debye_book is compiling for its first use, for up to 20 seconds.")

    def on_end(self, compiled: event.Event) -> None:
        if compiled.data is self.first:
            self.first = None
            self.clear()


event.register("numba:compile", _Announcer())
