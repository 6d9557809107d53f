"""The set-up script's decisions, with the commands that it would run recorded in their place."""

from unittest import mock

import pytest

import run


class Machine:
    def __init__(self):
        self.done, self.failing = [], None

    def step(self, *command):
        if "-c" in command:
            return run.PYTHON.exists()
        self.done.append("venv" if "venv" in command else str(command[-1]).removeprefix(str(run.ROOT)) or "app")
        run.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        run.PYTHON.touch()
        return self.done[-1] != self.failing


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine()
    (tmp_path / "pyproject.toml").write_text("first")
    for name, value in {"ROOT": tmp_path, "VENV": tmp_path / "v", "PYTHON": tmp_path / "v/python"}.items():
        monkeypatch.setattr(run, name, value)
    monkeypatch.setattr(run, "step", machine.step)
    return machine


def test_each_thing_is_installed_once_until_the_project_changes(machine):
    for extra in ("test", "", "bench", "test"):
        run.install(extra)
    (run.ROOT / "pyproject.toml").write_text("second")
    run.install("")
    assert machine.done == ["venv", "[test]", "[bench]", "app"]


@pytest.mark.parametrize(("failing", "advice"), [("app", "run this again"), ("venv", "python3-venv")])
def test_a_half_made_environment_is_finished(machine, failing, advice):
    machine.failing = failing
    with pytest.raises(SystemExit, match=advice):
        run.install("")
    machine.done, machine.failing = [], None
    run.install("")
    run.install("")
    assert machine.done.count("app") == 1


def test_an_interrupted_installation_starts_afresh(machine, monkeypatch):
    run.install("")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(run, "step", mock.Mock(side_effect=[True, KeyboardInterrupt]))
        run.install("test")
    run.install("test")
    assert machine.done == ["venv", "app", "venv", "[test]"]


def test_an_environment_that_lost_its_python_is_made_again(machine):
    run.install("")
    run.PYTHON.unlink()
    run.install("")
    assert machine.done == ["venv", "app", "venv", "app"]
