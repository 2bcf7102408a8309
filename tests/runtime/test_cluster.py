"""A real scheduler and two worker processes on loopback give the numbers of a local run."""

import json
import os
import socket
import subprocess
import sys
import time

import cracks
import farms
import manual
import pandas as pd
import pytest
from rounding import to_rounding

import bn_owt as bn
from bn_owt.runtime import cluster
from bn_owt.runtime.execution import execution_of
from bn_owt.studies.sweep.run import _rows_on_a_worker

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def machines(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")

    def start(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--scheduler-file",
            str(folder / "address.json"),
            "--host",
            "127.0.0.1",
        ]
        own = tmp_path_factory.mktemp("machine")
        environment = os.environ | {"BN_OWT_CACHE": str(own)}
        return subprocess.Popen(
            [*command, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
            cwd=own,
            env=environment,
            stderr=subprocess.DEVNULL,
        )

    processes = [
        start("scheduler", "--port", "0"),
        *(start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)),
    ]
    try:
        with distributed.Client(
            scheduler_file=str(folder / "address.json"), set_as_default=False, timeout=60
        ) as client:
            client.wait_for_workers(2, timeout=90)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def tasks_done(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


@pytest.mark.slow
def test_whole_cases_go_to_workers_that_cannot_see_the_files(machines, tmp_path):
    client, study = machines[0], farms.single(tmp_path).replace({"numerics.tolerance": 0.2})
    vary = {"soil.modulus.cov": [0.2, 0.25, 0.3, 0.35], "costs.failure_factor": [3, 5]}
    there = study.sweep(vary, client=client)
    pd.testing.assert_frame_equal(there, study.sweep(vary), check_exact=True)
    assert sum(tasks_done(client).values()) >= 4
    file = study._file
    for path in tmp_path.iterdir():
        path.unlink()
    (found,) = execution_of(None, None, client, True).map("", _rows_on_a_worker, [([file], False)])
    assert found[0]["expected_cost"] == there["expected_cost"][5]


@pytest.mark.slow
def test_a_lifetime_study(machines):
    study = cracks.small_study({"life": 5, "farm.turbines": 3})
    assert study.run(client=machines[0]).to_dict() == study.run(workers=1).to_dict()


@pytest.mark.slow
def test_the_command_takes_an_address(machines, command, small_study):
    designs = json.dumps(small_study.inputs["designs"]).replace('":', '"=')
    changes = f"designs={designs}", "simulation.duration=600", "simulation.seeds=2", "numerics.tolerance=0.05"
    before = sum(tasks_done(machines[0]).values())
    arguments = [part for change in changes for part in ("--set", change)]
    status, out, _ = command(
        "run", "soil-test", *arguments, "--no-cache", "--json", "--scheduler", machines[0].scheduler.address
    )
    assert status == 0 and json.loads(out) == to_rounding(small_study.run())
    assert sum(tasks_done(machines[0]).values()) - before >= 22


@pytest.mark.slow
def test_the_manuals_command(machines, command):
    (arguments,) = (own for own in manual.commands(manual.ROOT / "docs/what-if.md") if "--scheduler" in own)
    status, out, _ = command(*(word.replace("tcp://HOST:8786", machines[0].scheduler.address) for word in arguments))
    assert status == 0 and "soil test" in out.splitlines()[0]


def test_a_closed_client_ends_a_sweep_and_fails_no_case(machines, small_study):
    with distributed.Client(machines[0].scheduler.address, set_as_default=False) as closed:
        pass
    with pytest.raises(bn.InputError, match="connection to the cluster was lost"):
        small_study.sweep({"seed": [5, 6]}, client=closed)


@pytest.mark.parametrize(
    ("function", "argument", "error"), [(open, "absent", FileNotFoundError), (__import__, "absent", ImportError)]
)
def test_a_tasks_own_error_is_not_blamed_on_the_cluster(machines, function, argument, error):
    with pytest.raises(error, match="absent"):
        list(cluster.outcomes(machines[0], function, [(argument,)]))


def test_a_cluster_that_adapts_from_no_workers():
    with distributed.LocalCluster(n_workers=0, processes=False, dashboard_address=None, threads_per_worker=1) as own:
        own.adapt(minimum=0, maximum=1, interval="100ms")
        with distributed.Client(own, set_as_default=False) as client:
            assert dict(cluster.outcomes(client, abs, [(-1,), (-2,)])) == {0: (1, []), 1: (2, [])}


def test_a_worker_with_other_code_is_refused(machines, small_study, monkeypatch):
    monkeypatch.setattr(cluster, "CODE_VERSION", "other")
    with pytest.raises(bn.InputError, match="another version of bn_owt"):
        small_study.run(client=machines[0], cache=False)


def test_a_worker_that_is_killed_midway_changes_no_number(machines, small_study, monkeypatch):
    (client, workers), study = machines, small_study.replace({"simulation.seeds": 6})

    def progress(step, done, total):
        if step == "Fatigue simulations" and done == total // 3:
            assert all(tasks_done(client).values())
            workers[0].kill()

    assert study.run(client=client, cache=False, progress=progress).to_dict() == to_rounding(study.run())
    assert workers[0].poll() is not None and len(client.nthreads()) == 1
    workers[1].kill()
    while client.nthreads():
        time.sleep(0.05)
    monkeypatch.setattr(cluster, "PATIENCE", 0.3)
    with pytest.raises(bn.InputError, match="has had no worker"):
        study.sweep({"seed": [5, 6]}, client=client)


def test_no_scheduler_and_no_extra(command, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECTING", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        status, _, err = command("run", "soil-test", "--scheduler", address)
        assert status == 2 and "no Dask scheduler answers" in err
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert 'pip install ".[cluster]"' in command("run", "soil-test", "--scheduler", address)[2]
