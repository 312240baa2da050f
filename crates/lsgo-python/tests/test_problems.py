import pickle
import shlex
import sys
import threading

import numpy as np
import pytest

import lsgo


def test_a_benchmark_takes_a_point_or_a_batch():
    f4 = lsgo.benchmark("cec2013/f4")
    assert (f4.dimension, f4.bounds[0].tolist()) == (1000, [-100, 100])
    assert sorted(map(len, f4.groups)) == [25, 25, 25, 25, 50, 50, 100]
    assert len(f4.separable) == 700 and f4(f4.optimum) == 0
    assert "cec2013/f4" in lsgo.benchmarks()

    points = np.random.default_rng(1).uniform(-100, 100, (1000, 6)).astype(np.float32).T[::2]
    values = f4(points).tolist()
    assert values == [f4(point.tolist()) for point in points]
    assert values == pickle.loads(pickle.dumps(f4))(points).tolist()
    with pytest.raises(ValueError, match="3 coordinates but the problem has 1000"):
        f4([1, 2, 3])
    with pytest.raises(ValueError, match="did you mean"):
        lsgo.benchmark("cec2013/f44")


def test_a_benchmark_lets_other_threads_run():
    f15, points, order = lsgo.benchmark("cec2013/f15"), np.zeros((3000, 1000)), []
    worker = threading.Thread(target=lambda: (f15(points), order.append("evaluated")))
    interval = sys.getswitchinterval()
    # With no switch by the clock, `start` returns early only if the call gives up the GIL.
    sys.setswitchinterval(1000)
    try:
        worker.start()
        order.append("started")
    finally:
        sys.setswitchinterval(interval)
    worker.join()
    assert order == ["started", "evaluated"]


@pytest.mark.parametrize("algorithm", ["auto", "sansde", "decc-ml"])
def test_python_and_the_command_line_give_the_same_bits(command_line, algorithm):
    f3, options = (
        lsgo.benchmark("cec2008/f3", 60),
        {"algorithm": algorithm, "budget": 4000, "seed": 5},
    )
    expected = command_line(
        "run", f3.name, "--dim", 60, *(f"--{k}={v}" for k, v in options.items())
    )
    for fun in f3, lambda x: f3(x):
        result = lsgo.minimize(fun, f3.bounds, **options)
        assert (result.fun, result.x.tolist()) == (expected["best_value"], expected["best_point"])


def test_a_benchmark_is_grouped_and_judged():
    f4 = lsgo.benchmark("cec2013/f4")
    found = lsgo.group(f4, method="erdg")
    assert (found.groups, found.accuracy) == (f4.groups, (100, 100, 100))


def test_a_formula_is_a_problem():
    chain = lsgo.formula("(x[0] - x[1])^2 + (x[1] - 1)^2 + x[2]^2", [(-2, 2)] * 3)
    assert (chain([0, 0, 2]), chain.groups) == (5, [[0, 1]])
    assert lsgo.minimize(chain, budget=3000).x == pytest.approx([1, 1, 0], abs=1e-4)
    assert lsgo.minimize(chain, [(0, 0.5)] * 3, budget=3000).fun == pytest.approx(0.25)
    with pytest.raises(ValueError, match="unknown function `sine`"):
        lsgo.formula("sine(x[0])", [(0, 1)])


def test_the_wind_farm_example_has_the_published_energy_and_is_improved_on(command_line, tmp_path):
    rings = [(0, 1), (650, 5), (1300, 10)]
    layout = np.concatenate([r * np.exp(2j * np.pi * np.arange(k) / k) for r, k in rings])
    np.savetxt(tmp_path / "rings.txt", layout.view(float))
    simulator = f"{shlex.quote(sys.executable)} examples/wind_farm.py"
    box = "--dim 32 --lower -1300 --upper 1300 --inequalities 136 --maximize --budget 400".split()
    run = command_line("run", "--command", simulator, *box, "--x0", str(tmp_path / "rings.txt"))
    assert run["trace"][0]["value"] == pytest.approx(366_941.6, abs=0.1)
    assert run["feasible"] and run["best_value"] > 375_000
