"""Sending a function to another process."""

import os
import pickle
import random
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ._arrays import Array

Function = Callable[[Array], Any]


@dataclass(frozen=True)
class Parcel:
    """A pickled function, which is unpickled by its first call in each process.

    So whatever carries it needs none of the function's modules, and a failure to unpickle it
    reaches the caller like any other error of a call.
    """

    pickles: tuple[bytes, ...] = field(compare=False, repr=False)
    """The forms to try, in order."""
    sender: int = field(default_factory=os.getpid)
    token: uuid.UUID = field(default_factory=uuid.uuid4)

    def __call__(self, x: Array) -> Any:
        try:
            # An array that came over the network may be read-only.
            return self.open()(x.copy())
        except Exception as error:
            if _can_pickle(error):
                raise
            raise _ByValue(error) from error

    def open(self) -> Function:
        return _unpickled(self)


def pack(function: Function) -> Parcel:
    """Pickles by name, as Python does, and by value where a name may mean nothing elsewhere."""
    pickles, failure = [], None
    for dumps in pickle.dumps, _by_value:
        try:
            pickles.append(dumps(function))
        except Exception as error:
            failure = error
        if pickles and b"__main__" not in pickles[0]:
            break
    if not pickles:
        raise TypeError(
            f"fun and args cannot be sent to other processes: {failure}. Let fun make that object "
            "itself, or use threads: workers=concurrent.futures.ThreadPoolExecutor()"
        ) from failure
    return Parcel(tuple(pickles))


@cache
def reseed(process: int) -> None:
    """Gives a process its own random numbers, once. A worker starts with those of its siblings."""
    random.seed()
    np.random.seed()


@lru_cache(maxsize=4)
def _unpickled(parcel: Parcel) -> Function:
    try:
        function: Function = pickle.loads(parcel.pickles[0])
    except (AttributeError, ImportError):
        function = pickle.loads(parcel.pickles[-1])
    # Only now, because the function's module may set a seed as it is imported.
    if os.getpid() != parcel.sender:
        reseed(os.getpid())
    return function


def _by_value(thing: object) -> bytes:
    import cloudpickle

    return bytes(cloudpickle.dumps(thing))


def _can_pickle(thing: object) -> bool:
    try:
        return bool(pickle.dumps(thing))
    except Exception:
        return False


class _ByValue(Exception):
    """Arrives as the exception inside it, whose class came by value and has no name here."""

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (_by_value(self.args[0]),)
