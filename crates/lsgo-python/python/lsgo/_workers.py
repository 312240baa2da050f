"""Evaluating in other threads, processes and machines."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol

from ._arrays import Array

Function = Callable[[Array], Any]
Map = Callable[[Function, Iterable[Array]], Iterable[Any]]

# The most points that are out at once. A thread waits for each.
MAX_IN_FLIGHT = 1024
# As many, where the number of workers is unknown or may grow.
USUAL_IN_FLIGHT = 64


class Submits(Protocol):
    """An executor or a Dask client."""

    def submit(self, function: Callable[..., Any], /, *args: Any) -> Any: ...


Workers = int | Executor | Submits | Map


class Pending:
    """A value that is being computed. It can be waited for in short steps, and given up."""

    def __init__(self, future: Any) -> None:
        self._future = future
        self._done = done = threading.Event()
        self._cancelled = False
        future.add_done_callback(lambda _: done.set())

    def wait(self, seconds: float) -> bool:
        return self._done.wait(seconds)

    def cancel(self) -> None:
        self._cancelled = True
        self._future.cancel()

    def result(self) -> Any:
        if self._cancelled:
            raise CancelledError
        return self._future.result()


# What starts an evaluation, and how many may be under way at once.
Pool = tuple[Callable[[Array], Pending], int]


def number(workers: int) -> int:
    """A number of workers, in which -1 stands for all the cores that this process may use."""
    if workers == -1:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    if not 1 <= workers <= MAX_IN_FLIGHT:
        raise ValueError(f"workers must be -1 or from 1 to {MAX_IN_FLIGHT}, not {workers}")
    return workers


def on_engine(function: Function, engine: Any) -> Pool:
    """Evaluation by a Dask client or an executor, which stays the caller's to close."""
    if hasattr(engine, "nthreads"):
        # The function travels once. Unlike scattered data, a task is redone if its worker dies.
        shipped = engine.submit(_Shipment(function).unpack, pure=False)
        # With a second point queued at each thread, none waits for the scheduler.
        slots = min(max(2 * sum(engine.nthreads().values()), USUAL_IN_FLIGHT), MAX_IN_FLIGHT)
        return lambda x: Pending(engine.submit(_evaluate, shipped, x, pure=False)), slots
    slots = min(getattr(engine, "_max_workers", None) or USUAL_IN_FLIGHT, MAX_IN_FLIGHT)
    return lambda x: Pending(engine.submit(function, x)), slots


@contextmanager
def in_processes(function: Function, count: int) -> Iterator[Pool]:
    """Evaluation by processes of our own, none of which outlives the run."""
    executor = ProcessPoolExecutor(count, initializer=_adopt, initargs=(function,))
    try:
        # This starts the processes now: a fork is safe only before the run has threads.
        executor.submit(int).result()
        yield lambda x: Pending(executor.submit(_call_adopted, x)), count
    finally:
        # After Ctrl-C or a time limit, some may be deep in a simulation.
        for process in list((getattr(executor, "_processes", None) or {}).values()):
            process.kill()
        executor.shutdown(cancel_futures=True)


class _Shipment:
    """Keeps Dask from looking inside the function and its arguments."""

    def __init__(self, function: Function) -> None:
        self.function = function

    def unpack(self) -> "_Shipment":
        return self


def _evaluate(shipment: _Shipment, x: Array) -> Any:
    # An array that came over the network may be read-only.
    return shipment.function(x.copy())


_adopted: list[Function] = []


def _adopt(function: Function) -> None:
    # Ctrl-C reaches the whole process group, and is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _adopted.append(function)
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _call_adopted(x: Array) -> Any:
    return _adopted[-1](x)
