import json
import re
from concurrent.futures import Future, ThreadPoolExecutor

import pytest

import loadpath
from support import run, run_json, write_code

RULES = """
input load: kip "Load" @ Sec. 1
rule factored: kip "Factored load" @ Eq. 1
  = {factor} * load
check strength "Strength" @ Sec. 2
  factored <= 12 kip
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("portfolio")
    write_code(folder, RULES.format(factor=1.2))
    write_code(folder, RULES.format(factor=1.5), "stricter.rules")
    for name, load in (("light", "5 kip"), ("heavy", "20 kip"), ("bad", "5 ft")):
        (folder / f"{name}.toml").write_text(f'codes = ["guide.rules"]\nm.load = "{load}"\n')
    return folder


@pytest.fixture
def files(folder, monkeypatch):
    """Under the guide the first passes, at 0.5, and the second fails, at 2. The third cannot be read."""
    monkeypatch.chdir(folder)
    return ["light.toml", "heavy.toml", "bad.toml"]


def ratios(portfolio):
    answers = portfolio.to_dict()["buildings"].values()
    return [answer["checks"]["m.strength"]["ratio"] if "checks" in answer else None for answer in answers]


def test_a_bad_file_does_not_stop_the_rest(files):
    result = run("check", "absent.toml", *files)
    assert [line.split()[:4] for line in result.stdout.splitlines()[1:]] == [
        ["absent.toml", "error", "there", "is"],
        ["light.toml", "1", "pass", "0.50"],
        ["heavy.toml", "fail", "2.00", "m.strength"],
        ["bad.toml", "error", "'5", "ft'"],
    ]
    assert result.exit_code == 2
    assert re.search(r"bad.toml:\d+: m.load", result.stderr)


def test_each_answer_is_that_of_the_file_alone(files):
    result = run("check", *files[:2], "--json")
    assert json.loads(result.stdout)["buildings"] == {file: run_json("check", file) for file in files[:2]}
    assert result.exit_code == 1
    assert run("check", *files[:2], "--set", "m.load=1 kip").exit_code == 0


def test_diff_gives_one_table(files):
    result = run("diff", *files, "m.factored", "--to", "stricter.rules")
    light, heavy, bad = result.stdout.splitlines()[1:]
    assert "6 kip → 7.5 kip" in light
    assert "24 kip → 30 kip" in heavy
    assert "error" in bad


def test_an_executor_is_used_and_left_running(files):
    with ThreadPoolExecutor(2) as threads:
        portfolio = loadpath.check_all(files, codes="stricter.rules", executor=threads)
        assert threads.submit(abs, -1).result() == 1
    assert ratios(portfolio) == [0.625, 2.5, None]
    assert list(portfolio.errors) == ["bad.toml"]


def test_a_worker_that_dies_costs_only_its_own_building(files):
    class Unlucky(ThreadPoolExecutor):
        def submit(self, function, file):
            if "light" not in file:
                return super().submit(function, file)
            lost = Future()
            lost.set_exception(ConnectionError("the worker is gone"))
            return lost

    with Unlucky() as executor:
        portfolio = loadpath.check_all(files[:2], executor=executor)
    assert ratios(portfolio) == [None, 2]
    assert "the worker is gone" in portfolio.errors["light.toml"]


def test_on_a_local_dask_cluster(files):
    from distributed import Client, LocalCluster

    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        executor = client.get_executor(pure=False)
        checks = loadpath.check_all(files, executor=executor)
        changes = loadpath.diff_all(files[:1], "m.factored", new="stricter.rules", executor=executor)
    assert ratios(checks) == [0.5, 2, None]
    assert "wrong dimension" in checks.errors["bad.toml"]
    assert "6 kip → 7.5 kip" in repr(changes)
