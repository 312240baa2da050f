import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import pytest
from distributed import Client, LocalCluster

import lsgo


def bowl(x, weight=1):
    x -= 1
    return weight * (x**2).sum()


def run(fun=bowl, **options):
    result = lsgo.minimize(fun, [(-5, 5)] * 3, algorithm="de", budget=150, args=2, **options)
    return result.x.tolist(), result.fun, result.nfev, result.trace


def test_all_kinds_of_workers_give_the_same_bits():
    expected = run()
    assert run(workers=2) == expected
    assert run(workers=map) == expected
    for kind in ThreadPoolExecutor, ProcessPoolExecutor:
        with kind(3) as executor:
            assert run(workers=executor) == expected
            assert run(workers=executor.map) == expected
    assert not multiprocessing.active_children()


def fails_on_the_right(x, weight):
    if x[0] > 4.5:
        raise LookupError("no mesh")
    return bowl(x)


def crashes(x, weight):
    os._exit(1)


def test_a_failure_in_a_process_reaches_the_caller():
    with pytest.raises(LookupError, match="no mesh") as caught:
        run(fails_on_the_right, workers=2)
    assert "fails_on_the_right" in str(caught.value.__cause__)
    assert caught.value.lsgo_result.fun == bowl(caught.value.lsgo_result.x)
    with pytest.raises(BrokenProcessPool):
        run(crashes, workers=2)


def hangs_on_the_right(x):
    time.sleep(600 if x[0] > 4.5 else 0)
    return bowl(x)


@pytest.mark.parametrize(
    ("fun", "workers"),
    [
        (bowl, None),
        (hangs_on_the_right, 2),
        (lsgo.formula("sum(i in 0..n, x[i]^2)", [(-5, 5)] * 3), None),
    ],
)
def test_ctrl_c_ends_the_run_and_keeps_the_best_result(fun, workers):
    # A shell that starts the tests in the background has them ignore the signal.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))

    def start_timer(_):
        if timer.ident is None:
            timer.start()

    options = {"algorithm": "de", "budget": 1e15, "x0": [0, 0, 0], "callback": start_timer}
    with pytest.raises(KeyboardInterrupt) as caught:
        lsgo.minimize(fun, [(-5, 5)] * 3, workers=workers, **options)
    signal.signal(signal.SIGINT, handler)
    assert caught.value.lsgo_result.fun <= 3 and not caught.value.lsgo_result.success
    assert not multiprocessing.active_children()


def test_dask_gives_the_same_bits_also_when_a_worker_is_killed(tmp_path):
    def kills_its_worker_once(x, weight):
        if x[0] > 4:
            try:
                (tmp_path / "killed").touch(exist_ok=False)
                os.kill(os.getpid(), signal.SIGKILL)
            except FileExistsError:
                pass
        x -= 1
        return weight * (x**2).sum()

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as cluster,
        Client(cluster) as client,
    ):
        assert run(kills_its_worker_once, workers=client) == run()
    assert (tmp_path / "killed").exists()
