"""From whatever holds numbers to the arrays that the compiled half takes."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Corners = tuple[Array, Array]


class LowerAndUpper(Protocol):
    """Bounds as `scipy.optimize.Bounds` holds them."""

    @property
    def lb(self) -> Any: ...
    @property
    def ub(self) -> Any: ...


Bounds = ArrayLike | LowerAndUpper


def corners(bounds: Bounds, x0: ArrayLike | None = None) -> Corners:
    """The lower and the upper bounds. As in SciPy, `Bounds(-5, 5)` takes its length from `x0`."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        lower, upper = np.broadcast_arrays(np.atleast_1d(bounds.lb), bounds.ub)
        if lower.size == 1 and x0 is not None:
            lower, upper = lower.repeat(np.size(x0)), upper.repeat(np.size(x0))
        pairs = np.stack([lower, upper], axis=-1).astype(np.float64)
    else:
        pairs = np.asarray(bounds, dtype=np.float64)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            f"bounds need a (lower, upper) pair for each variable, but have shape {pairs.shape}"
        )
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def values(given: ArrayLike) -> Array:
    """A row or a column of numbers, as a flat array."""
    array = np.asarray(given)
    # A cast would quietly make None into NaN, and drop an imaginary part.
    if array.dtype.kind not in "biuf":
        array = np.array([float(value) for value in array.ravel().tolist()]).reshape(array.shape)
    if array.squeeze().ndim > 1:
        raise ValueError(f"expected a row of numbers, but got shape {array.shape}")
    return np.require(array.ravel(), np.float64, ["C", "A"])
