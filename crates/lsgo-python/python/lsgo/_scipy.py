"""Standing in for one of SciPy's own methods."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from ._results import Progress

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

# Options of SciPy's methods that mean the budget, and those that mean nothing here.
BUDGETS = "maxfev", "maxfun"
UNUSED = "jac", "hess", "hessp", "disp", "tol"


def also_a_method(minimize: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Lets `scipy.optimize.minimize` take `minimize` as its `method`."""

    @wraps(minimize)
    def either(*positional: Any, **named: Any) -> Any:
        # SciPy always passes this one, which `minimize` does not have.
        if "hessp" in named:
            return _as_method(minimize, *positional, **named)
        return minimize(*positional, **named)

    return either


def _as_method(minimize: Callable[..., Any], fun: Any, x0: Any, **options: Any) -> Any:
    from scipy.optimize import OptimizeResult

    if "maxiter" in options:
        raise TypeError("lsgo counts evaluations, not iterations: give budget in place of maxiter")
    options = {"budget" if k in BUDGETS else k: v for k, v in options.items() if k not in UNUSED}
    if not options.get("constraints"):
        options.pop("constraints", None)
    if (callback := options.get("callback")) is not None:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}

        def report(progress: Progress) -> None:
            if wants_result:
                callback(intermediate_result=OptimizeResult(progress))
            else:
                callback(progress.x)

        options["callback"] = report
    return OptimizeResult(minimize(fun, x0=x0, **options))
