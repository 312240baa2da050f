"""Prints an optimiser's own CPU seconds an evaluation, on Rosenbrock's function in NumPy.

usage: own_time.py de|fcmaes-rust|cmaes|modcma|modcma-matrix DIMENSION EVALUATIONS
"""

import sys
import time
from collections.abc import Callable

import fcmaes_rust
import numpy as np
from modcma import c_maes
from numpy.typing import NDArray

import lsgo

Array = NDArray[np.float64]

BOUND = 5.0
POPULATION = 50


class Rosenbrock:
    """Takes a point or a batch, and counts the points and its own CPU seconds."""

    def __init__(self) -> None:
        self.evaluations = 0
        self.seconds = 0.0

    def __call__(self, x: Array) -> Array:
        start = time.process_time()
        before, after = x[..., :-1], x[..., 1:]
        values: Array = np.sum(100 * (after - before**2) ** 2 + (before - 1) ** 2, axis=-1)
        self.evaluations += values.size
        self.seconds += time.process_time() - start
        return values


def ours(algorithm: str, f: Rosenbrock, n: int, budget: int) -> None:
    lsgo.minimize(f, [(-BOUND, BOUND)] * n, algorithm=algorithm, budget=budget, vectorized=True)


def fcmaes(f: Rosenbrock, n: int, budget: int) -> None:
    upper, none = np.full(n, BOUND), np.empty(0)
    search = fcmaes_rust.DE(n, -upper, upper, none, none, [], popsize=POPULATION, seed=1)
    while f.evaluations < budget:
        search.tell(f(search.ask()))


def modcma(adaptation: str, f: Rosenbrock, n: int, budget: int) -> None:
    """With active updates, as ours has. It takes no batches."""
    modules = c_maes.parameters.Modules()
    modules.active = True
    modules.matrix_adaptation = getattr(c_maes.options.MatrixAdaptationType, adaptation)
    settings = c_maes.parameters.Settings(dim=n, modules=modules, sigma0=3.0, x0=np.zeros(n))
    search = c_maes.ModularCMAES(c_maes.Parameters(settings))
    while f.evaluations < budget:
        search.step(f)


SEARCHES: dict[str, Callable[[Rosenbrock, int, int], None]] = {
    "de": lambda *task: ours("de", *task),
    "fcmaes-rust": fcmaes,
    "cmaes": lambda *task: ours("cmaes", *task),
    "modcma": lambda *task: modcma("COVARIANCE", *task),
    "modcma-matrix": lambda *task: modcma("MATRIX", *task),
}

if __name__ == "__main__":
    search = SEARCHES[sys.argv[1]]
    search(Rosenbrock(), 10, 100)  # The first run imports modules.
    function, began = Rosenbrock(), time.process_time()
    search(function, int(sys.argv[2]), int(sys.argv[3]))
    print((time.process_time() - began - function.seconds) / function.evaluations)
