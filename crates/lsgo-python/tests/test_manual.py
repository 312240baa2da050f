"""The Python code that the manual shows, run on a small budget."""

import re

import pytest
from conftest import ROOT
from distributed import LocalCluster

import lsgo


def run_page(page, **names):
    """Runs the page's blocks one after another, with a simulator for those that assume one."""
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
    names.update(simulate=sum, bounds=[(0, 1)] * 3)
    for block in blocks:
        exec(block, names)
    return names


@pytest.fixture(autouse=True)
def thrifty(monkeypatch, tmp_path):
    minimize = lsgo.minimize

    def briefly(fun, *arguments, **options):
        return minimize(fun, *arguments, **{**options, "budget": 50, "algorithm": "auto"})

    monkeypatch.setattr(lsgo, "minimize", briefly)
    monkeypatch.chdir(tmp_path)


def test_the_readme():
    assert run_page("../README.md")["result"].nfev == 50


def test_the_page_on_python():
    names = run_page("reference/python.md")
    assert names["result"].nfev == 200
    assert names["found"].groups == [list(range(200))]


def test_the_page_on_libraries():
    assert run_page("guide/libraries.md")["result"].nfev == 300


def test_the_page_on_slow_simulators():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster:
        names = run_page("guide/slow-simulators.md", scheduler_address=cluster)
    assert names["result"].nfev == 50


def test_the_page_on_your_own_method(monkeypatch, tmp_path):
    monkeypatch.undo()
    monkeypatch.chdir(tmp_path)
    experiment, minimize = lsgo.experiment, lsgo.minimize
    problem = lsgo.benchmark("generated/elliptic:blocks=5", 20)
    # DG2 takes half a million evaluations at the size of CEC'2013.
    small = {"problems": ["generated/elliptic:blocks=5"], "dim": 20, "runs": 2, "budget": 2000}
    monkeypatch.setattr(lsgo, "experiment", lambda **keys: experiment(**{**keys, **small}))
    monkeypatch.setattr(lsgo, "benchmark", lambda _: problem)
    monkeypatch.setattr(lsgo, "minimize", lambda f, **keys: minimize(f, **{**keys, "budget": 999}))
    names = run_page("research/own-method.md")
    assert names["result"].nfev == 999
    assert lsgo.group(problem, method=names["halving"]).groups == problem.groups
    assert "CBCC3-Halving" in (tmp_path / "tables.tex").read_text("utf-8")


def test_the_page_on_variables():
    assert run_page("guide/variables.md")["result"].categories[2] == "aluminium"
