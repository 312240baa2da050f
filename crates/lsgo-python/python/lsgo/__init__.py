"""Black-box optimisation with hundreds to a million variables.

>>> import lsgo
>>> result = lsgo.minimize(lambda x: ((x - 1) ** 2).sum(), [(-5, 5)] * 10, budget=20_000)
>>> result.x.round(3).tolist() == [1.0] * 10
True

Notices, such as that a journal is being resumed, go to the logger `lsgo`.
"""

from . import _native
from ._ask_tell import AskTell
from ._compiled import Problem, benchmark, formula
from ._native import algorithms, benchmarks, groupers
from ._outputs import Outputs
from ._results import Grouping, Progress, Result
from ._run import group, minimize

__version__ = _native.VERSION

__all__ = [
    "AskTell",
    "Grouping",
    "Outputs",
    "Problem",
    "Progress",
    "Result",
    "algorithms",
    "benchmark",
    "benchmarks",
    "formula",
    "group",
    "groupers",
    "minimize",
]
