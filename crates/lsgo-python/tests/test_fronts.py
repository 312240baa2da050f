"""Several objectives."""

import numpy as np
import pytest
from conftest import ROOT

import lsgo

BOX = [(-2, 3)] * 4


def bowls(x):
    near, far = (x**2).sum(-1), ((x - 1) ** 2).sum(-1)
    return lsgo.Outputs(objectives=np.stack([near, -far], -1))


@pytest.mark.parametrize("algorithm", ["auto", "nsga2"])
def test_every_way_of_calling_gives_the_same_front(algorithm):
    options = {"maximize": [False, True], "budget": 3000, "front_size": 9, "algorithm": algorithm}
    calls = []
    result = lsgo.minimize(lambda x: calls.append(x) or bowls(x), BOX, **options)
    front = result.front
    assert len(calls) == result.nfev == 3000
    assert front.x.shape == (9, 4)
    assert np.array_equal(front.values, bowls(front.x).objectives)
    assert np.sqrt(abs(front.values)).sum(1).max() < 2.2
    assert np.array_equal(result.x, front.x[front.compromise])
    assert np.array_equal(result.outputs.objectives, front.values[front.compromise])
    assert np.array_equal(lsgo.minimize(bowls, BOX, vectorized=True, **options).front.x, front.x)


def test_without_a_feasible_point_the_front_is_empty():
    never = {"type": "ineq", "fun": lambda x: x[0] - 5}
    result = lsgo.minimize(bowls, BOX, constraints=never, budget=300)
    assert (result.status, result.front.x.shape, result.front.compromise) == (3, (0, 4), None)


def test_a_benchmark_has_a_front():
    front = lsgo.minimize(lsgo.benchmark("lsmop/f1", dim=60), budget=5000).front
    assert front.values.sum(1) == pytest.approx(1, abs=0.01)


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="is for one objective"):
        lsgo.minimize(bowls, BOX, algorithm="cmaes")
    with pytest.raises(ValueError, match="1, not 2"):
        lsgo.minimize(sum, BOX, maximize=[True, False])
    with pytest.raises(TypeError, match="True or False"):
        lsgo.minimize(bowls, BOX, maximize=["cost"])
    assert lsgo.minimize(sum, BOX, budget=10, maximize=np.array(True)).front is None


def test_the_manual():
    page = (ROOT / "docs/guide/several-objectives.md").read_text("utf-8")
    names = {}
    exec(page.split("```python\n")[1].split("```")[0], names)
    assert names["result"].front.values[-1] == pytest.approx([2.8, 0.8], abs=0.01)
