"""The share of COCO's 51 targets that a solver reaches on `bbob-mixint`, printed last.

usage: mixint.py auto|cma DIMENSION [INSTANCES]
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cocoex
import numpy as np

import lsgo

EVALUATIONS_PER_VARIABLE = 1000
TARGETS = np.logspace(2, -8, 51)


def least_value(problem: Any) -> float:
    """COCO tells where the optimum is only in a file."""
    problem._best_parameter("print")
    told = Path("._bbob_problem_best_parameter.txt")
    optimum = np.loadtxt(told)
    told.unlink()
    return float(problem(optimum))


def auto(problem: Any, budget: int, target: float, seed: int) -> float:
    bounds = np.transpose([problem.lower_bounds, problem.upper_bounds])
    whole = np.arange(problem.dimension) < problem.number_of_integer_variables
    return lsgo.minimize(
        problem, bounds, integrality=whole, budget=budget, target=target, seed=seed
    ).fun


def cma(problem: Any, budget: int, target: float, seed: int) -> float:
    """With its own handling of integers, and restarts that double the population."""
    import cma

    lower, upper, values = problem.lower_bounds, problem.upper_bounds, []
    rng = np.random.default_rng(seed)

    def recorded(x: Any) -> float:
        values.append(float(problem(x)))
        return values[-1]

    options = {
        "bounds": [lower, upper],
        "integer_variables": list(range(problem.number_of_integer_variables)),
        "CMA_stds": upper - lower,
        "maxfevals": budget,
        "ftarget": target,
        "seed": seed,
        "verbose": -9,
    }
    cma.fmin2(recorded, lambda: rng.uniform(lower, upper), 0.2, options, restarts=9)
    return min(values[:budget])


SOLVERS: dict[str, Callable[[Any, int, float, int], float]] = {"auto": auto, "cma": cma}


def main(solver: str, dimension: str, instances: str = "1") -> None:
    shares = []
    for problem in cocoex.Suite("bbob-mixint", f"instances:{instances}", f"dimensions:{dimension}"):
        least, budget = least_value(problem), EVALUATIONS_PER_VARIABLE * problem.dimension
        gap = SOLVERS[solver](problem, budget, least + TARGETS[-1], problem.id_instance) - least
        shares.append(np.mean(gap <= TARGETS))
        print(f"{problem.id}  {gap:8.1e}  {shares[-1]:.2f}", flush=True)
    print(np.mean(shares))


if __name__ == "__main__":
    main(*sys.argv[1:])
