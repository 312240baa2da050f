"""The habits of SciPy's users."""

import numpy as np
import pytest
import scipy.optimize

import lsgo

BOX = [(-5, 5)] * 2


def bowl(x, a, b):
    return (x[0] - a) ** 2 + (x[1] - b) ** 2


def test_minimize_is_a_method_of_scipy():
    def run(callback, **options):
        common = {"args": (1, 2), "method": lsgo.minimize, "bounds": BOX, "callback": callback}
        return scipy.optimize.minimize(bowl, [0, 0], options=options, **common)

    def impatient(intermediate_result):
        if intermediate_result.fun < 1:
            raise StopIteration

    points = []
    result = run(points.append, maxfev=900, seed=3)
    direct = lsgo.minimize(bowl, BOX, args=(1, 2), x0=[0, 0], budget=900, seed=3)
    assert isinstance(result, scipy.optimize.OptimizeResult)
    assert (result.x.tolist(), result.nfev, result.status) == (direct.x.tolist(), 900, 0)
    assert points[0].tolist() == [0, 0] and points[-1] == pytest.approx([1, 2], abs=1e-4)
    assert run(impatient).stop == "callback"
    with pytest.raises(TypeError, match="budget in place of maxiter"):
        run(None, maxiter=10)


def test_a_result_reads_like_a_dict():
    result = lsgo.minimize(sum, BOX, budget=50)
    assert result["x"] is result.x and "fun" in result and result.get("jac") is None
    assert dict(result)["status"] == result.status == 0


def test_a_list_of_args_is_spread_unless_the_function_takes_it_whole():
    for fun in bowl, lambda x, centre: bowl(x, *centre):
        result = lsgo.minimize(fun, BOX, args=[1, 2], budget=900)
        assert result.x == pytest.approx([1, 2], abs=1e-4)


def test_bounds_may_be_zipped():
    result = lsgo.minimize(np.sum, zip([1, 2], [3, 4], strict=True), budget=900)
    assert result.x == pytest.approx([1, 2])
