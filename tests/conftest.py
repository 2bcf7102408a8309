import os
import sys
from pathlib import Path

import pytest

import bn_owt as bn
from bn_owt.cli import main


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """The tests neither use nor fill the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BN_OWT_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def samples():
    """The folder of real users' files, which is not part of the project."""
    if not os.environ.get("BN_OWT_SAMPLES"):
        pytest.skip("BN_OWT_SAMPLES is not set")
    return Path(os.environ["BN_OWT_SAMPLES"])


@pytest.fixture(scope="session")
def soil_test():
    return bn.load_study("soil-test").run()


@pytest.fixture(scope="session")
def small_study():
    """The soil test with three designs and short simulations."""
    study = bn.load_study("soil-test")
    designs = [study.inputs["designs"][i] for i in (3, 4, 5)]
    return study.replace(
        {"designs": designs, "simulation.duration": 600, "simulation.seeds": 2, "numerics.tolerance": 0.05}
    )


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["bn-owt", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return call
