"""From a function, its arguments and its workers to something that the compiled half can call."""

import hashlib
import operator
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native, _workers
from ._arrays import Array, Bounds, Corners
from ._compiled import Problem
from ._workers import Function, Workers


@dataclass(frozen=True)
class Objective:
    """What to evaluate, and how."""

    function: Function | _native.Compiled
    bounds: Corners
    takes_batches: bool = False
    workers: int = 0
    """If not 0: a compiled function's threads, or the calls at once of one that gives `Pending`."""


@dataclass(frozen=True)
class WithArguments:
    """`function(x, *arguments)`, in a form that can be pickled."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __call__(self, x: Array) -> Any:
        return self.function(x, *self.arguments)


@contextmanager
def prepared(
    fun: Callable[..., Any],
    bounds: Bounds | None,
    x0: ArrayLike | None,
    args: Any,
    vectorized: bool,
    workers: Workers | None,
) -> Iterator[Objective]:
    """The objective, with any processes that it needs running."""
    if not callable(fun):
        raise TypeError(f"fun must be callable, not {type(fun).__name__}")
    if bounds is None and not isinstance(fun, Problem):
        raise TypeError("bounds are needed: a (lower, upper) pair for each variable")
    own = fun.bounds if isinstance(fun, Problem) else ()
    box = _arrays.corners(own if bounds is None else bounds, x0)
    args = args if isinstance(args, tuple) else (args,)
    function = WithArguments(fun, args) if args else fun
    count = _workers.number(operator.index(workers)) if isinstance(workers, SupportsIndex) else None

    is_local = workers is None or count is not None
    if isinstance(function, Problem) and is_local and np.array_equal(np.transpose(box), own):
        yield Objective(function._compiled, box, workers=count or 0)
    elif workers is None or count == 1:
        yield Objective(partial(_batch, function) if vectorized else function, box, vectorized)
    elif vectorized:
        raise ValueError("give either vectorized=True or workers")
    elif count is not None:
        with _workers.in_processes(function, count) as (submit, slots):
            yield Objective(submit, box, workers=slots)
    elif hasattr(workers, "submit"):
        submit, slots = _workers.on_engine(function, workers)
        yield Objective(submit, box, workers=slots)
    elif callable(workers):
        mapped = partial(_batch, lambda points: list(workers(function, list(points))))
        yield Objective(mapped, box, takes_batches=True)
    else:
        raise TypeError(
            "workers must be a number, an executor, a Dask client or a function like map"
        )


def _batch(function: Function, points: Array) -> Array:
    count = len(points)
    values = _arrays.values(function(points))
    if len(values) != count:
        raise ValueError(f"the objective gave {len(values)} values for {count} points, one a row")
    return values


def label(fun: Callable[..., Any], args: Any) -> str:
    """What a journal knows an objective by: its name, and a digest of the arguments bound to it."""
    if isinstance(fun, Problem):
        return f"{fun.name} dim={fun.dimension}"
    bound = [args] if not isinstance(args, tuple) else list(args)
    while isinstance(fun, partial):
        bound += [*fun.args, *fun.keywords.items()]
        fun = fun.func
    name = getattr(fun, "__qualname__", type(fun).__qualname__)
    if not bound:
        return name
    try:
        return f"{name} args={hashlib.sha256(pickle.dumps(bound, protocol=4)).hexdigest()[:16]}"
    except Exception as error:
        raise ValueError("args cannot be pickled, so give the journal a label=") from error
