"""Times the peers of `cargo xtask bench`, and prints one number.

usage: peers.py official FUNCTION | pygmo-de | pygmo-cmaes | cma
       peers.py cma-evaluations FUNCTION DIMENSION START LEVEL SEED
"""

import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


def official(function: str) -> float:
    """CPU seconds an evaluation of the official C++, at random points of the box."""
    from cec2013lsgo.cec2013 import Benchmark

    suite = Benchmark()
    evaluate = suite.get_function(int(function))
    suite.next_run()
    bound = suite.get_info(int(function))["upper"]
    points = list(np.random.default_rng(1).uniform(-bound, bound, (50, 1000)))
    evaluate(points[0])  # The first call reads the data files.
    start, count = time.process_time(), 0
    while time.process_time() - start < 0.25 and count < 100_000:
        for point in points:
            evaluate(point)
        count += len(points)
    return (time.process_time() - start) / count


def pygmo_search(method: str) -> float:
    """CPU seconds an evaluation of a pygmo search on its own C++ Rosenbrock."""
    import pygmo

    if method == "de":
        dimension, size = 1000, 50
        search = pygmo.de(gen=1000, F=0.5, CR=0.9, variant=7, ftol=0, xtol=0, seed=1)
    else:
        dimension, size = 100, 17
        search = pygmo.cmaes(gen=1000, sigma0=0.3, ftol=0, xtol=0, force_bounds=True, seed=1)
    population = pygmo.population(pygmo.rosenbrock(dimension), size, seed=1)
    start = time.process_time()
    population = pygmo.algorithm(search).evolve(population)
    return (time.process_time() - start) / int(population.problem.get_fevals() - size)


def rosenbrock(x: Vector) -> float:
    return float(np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (x[:-1] - 1) ** 2))


def sphere(x: Vector) -> float:
    return float(np.sum((x - 1) ** 2))


def rotated_elliptic(n: int) -> Callable[[Vector], float]:
    """Rotated by the cosine transform of type IV, with its optimum at x = 1."""
    half = np.arange(n) + 0.5
    rotation = np.sqrt(2 / n) * np.cos(np.pi / n * np.outer(half, half))
    weights = 1e6 ** (np.arange(n) / (n - 1))
    return lambda x: float(weights @ (rotation @ (x - 1)) ** 2)


def cma_speed() -> float:
    """CPU seconds an evaluation. It is given no bounds, which would slow it down."""
    import cma

    search = cma.CMAEvolutionStrategy(np.zeros(100), 3, {"seed": 1, "verbose": -9})
    start = time.process_time()
    for _ in range(1000):
        points = search.ask()
        search.tell(points, [rosenbrock(point) for point in points])
    return (time.process_time() - start) / int(search.countevals)


def cma_evaluations(function: str, dimension: str, start: str, level: str, seed: str) -> float:
    """The evaluations to reach a level, with restarts."""
    import cma

    n = int(dimension)
    objectives = {"rosenbrock": rosenbrock, "elliptic": rotated_elliptic(n), "sphere": sphere}
    options = {"seed": int(seed), "verbose": -9, "ftarget": float(level), "bounds": [-5, 5]}
    _, search = cma.fmin2(objectives[function], np.full(n, float(start)), 3, options, restarts=5)
    return float(search.countevals)


PEERS: dict[str, Callable[..., float]] = {
    "official": official,
    "pygmo-de": lambda: pygmo_search("de"),
    "pygmo-cmaes": lambda: pygmo_search("cmaes"),
    "cma": cma_speed,
    "cma-evaluations": cma_evaluations,
}

if __name__ == "__main__":
    print(PEERS[sys.argv[1]](*sys.argv[2:]))
