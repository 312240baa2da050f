"""An algorithm on COCO's `bbob-biobj` at 10 variables (Brockhoff and others, 2022).

    biobj.py EVALUATIONS_PER_VARIABLE ALGORITHM [INSTANCE...]

It prints, as JSON, the share of the 58 targets that are reached: on all pairs of functions, and on
those with many minima. A target is a gap between the hypervolume of all evaluated points and that
of the best front known, as COCO's own observer measures it.
"""

import json
import pathlib
import re
import shutil
import sys
from typing import Any

import cocoex
import numpy as np

import lsgo
from coco import INSTANCES, problems

DIMENSION = 10
TARGETS = np.concatenate([-np.logspace(-4, -5, 6), [0], np.logspace(-5, 0, 51)])
# The functions of `bbob` from this one on have many minima.
FIRST_MULTIMODAL = 15


def solve(problem: Any, budget: int, algorithm: str, seed: int) -> None:
    # The suite's own box is far wider, and the entries of 2016 mostly searched this one.
    bounds = [(-5, 5)] * problem.dimension
    lsgo.minimize(
        lambda x: lsgo.Outputs(objectives=problem(x)),
        bounds,
        budget=budget,
        algorithm=algorithm,
        seed=seed,
    )


def reached(problem: Any, budget: int, algorithm: str, seed: int) -> float:
    """The share of the targets that one run reaches. It frees the problem."""
    observer = cocoex.Observer("bbob-biobj", "log_nondominated: none")
    problem.observe_with(observer)
    solve(problem, budget, algorithm, seed)
    problem.free()
    (summary,) = pathlib.Path(observer.result_folder).glob("*_hyp.info")
    gap = float(summary.read_text().rsplit("|", 1)[1])
    shutil.rmtree(observer.result_folder)
    return float(np.mean(gap <= TARGETS))


def main() -> None:
    per_variable, algorithm, *instances = sys.argv[1:]
    cocoex.log_level("warning")
    shares: dict[str, list[float]] = {"all": [], "multimodal": []}
    for instance in map(int, instances) if instances else INSTANCES:
        for problem in problems("bbob-biobj", DIMENSION, instance):
            functions = [int(number) for number in re.findall(r"bbob_f(\d+)", problem.name)]
            share = reached(problem, DIMENSION * int(per_variable), algorithm, instance)
            shares["all"].append(share)
            if max(functions) >= FIRST_MULTIMODAL:
                shares["multimodal"].append(share)
    print(json.dumps({name: float(np.mean(own)) for name, own in shares.items()}))


if __name__ == "__main__":
    main()
