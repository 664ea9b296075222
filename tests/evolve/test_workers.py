"""Real processes and a real Dask cluster on 127.0.0.1, with workers that die and hang."""

import os
import random
import signal
import socket
import threading
import time
from importlib import import_module
from pathlib import Path

import dask
import forks
import psutil
import pytest
from distributed import Client, LocalCluster

from lindenform.core.errors import InputError
from lindenform.core.seeds import derive_seed
from lindenform.evolve.cluster import DaskPool
from lindenform.evolve.seeding import seeded
from lindenform.evolve.workers import Workers
from lindenform.tasks import evolve, study

pytestmark = pytest.mark.xdist_group("cluster")
SMALL = {"seed": 5, "population": 20, "generations": 8, "media": False}


def faulty(marker, fault, always=False):
    """Squaring that fails at 3. It is made here so that workers get it by value."""

    def square(number):
        if number == 3 and (always or not Path(marker).exists()):
            Path(marker).touch()
            if fault == "die":
                os.kill(os.getpid(), signal.SIGKILL)
            for _ in range(600):
                if Path(f"{marker}.done").exists():
                    break
                time.sleep(0.1)
            return "late"
        return number**2

    return square


@pytest.fixture(scope="module", autouse=True)
def forked_dask_workers():
    forks.context()
    with dask.config.set({"distributed.worker.multiprocessing-method": "forkserver"}):
        yield


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=50,
    )


@pytest.fixture(scope="module")
def cluster():
    # A local cluster would give up a killed worker that is slow to start again.
    patient = dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"})
    with patient, local_cluster(2) as cluster:
        yield cluster


@pytest.mark.parametrize("fault", ["die", "hang"])
@pytest.mark.parametrize("where", ["local", "dask"])
def test_a_lost_worker_costs_a_retry(where, fault, tmp_path, request):
    address = request.getfixturevalue("cluster").scheduler_address if where == "dask" else None
    with Workers(2, address) as workers:
        squares = workers.map(faulty(str(tmp_path / "hit"), fault), range(8), patience_s=3)
        (tmp_path / "hit.done").touch()
    assert squares == [number**2 for number in range(8)]
    assert (tmp_path / "hit").exists()


def test_a_call_that_always_crashes_is_singled_out(tmp_path):
    with Workers(2) as workers:
        crashing = faulty(str(tmp_path / "hit"), "die", always=True)
        assert workers.map(crashing, range(6), on_crash=-1) == [0, 1, 4, -1, 16, 25]


def test_an_error_in_the_work_is_not_retried():
    with Workers(2) as workers, pytest.raises(ValueError, match="invalid literal"):
        workers.map(int, ["1", "x"])


def test_killing_a_worker_in_mid_run_leaves_the_champion_unchanged(cluster, tmp_path):
    alone = evolve("lattice", tmp_path / "alone", workers=1, **SMALL).champion.read_bytes()
    killed = []

    def kill(run):
        if run.generation == 3:
            pid = run.workers.map(lambda _: os.getpid(), [0])[0]
            assert pid in {child.pid for child in psutil.Process().children(recursive=True)}
            os.kill(pid, signal.SIGKILL)
            killed.append(pid)

    for name, where in (
        ("local", {"workers": 2}),
        ("dask", {"scheduler": cluster.scheduler_address}),
    ):
        result = evolve("lattice", tmp_path / name, progress=kill, **where, **SMALL)
        assert result.champion.read_bytes() == alone
    assert len(killed) == 2


def test_a_study_on_dask_equals_a_local_one(cluster, tmp_path):
    options = {**SMALL, "trials": 2, "encodings": ["direct"]}
    remote = study("table", tmp_path / "dask", scheduler=cluster.scheduler_address, **options)
    # In processes of its own, since the scheduler's thread here draws from the global `random`.
    assert remote.encodings == study("table", tmp_path / "local", workers=2, **options).encodings


@pytest.mark.parametrize("address", ["nonsense://127.0.0.1:1", "127.0.0.1:port"])
def test_a_bad_address_is_named_and_leaves_no_client_running(address):
    before = set(threading.enumerate())
    with pytest.raises(InputError, match="no Dask scheduler"):
        Workers(scheduler=address)
    assert "IO loop" not in [thread.name for thread in set(threading.enumerate()) - before]


def test_a_port_that_never_answers_is_given_up(monkeypatch):
    monkeypatch.setattr("lindenform.evolve.cluster._CONNECT_S", 2)
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(InputError, match="open but silent"),
    ):
        Workers(scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


def test_a_worker_with_another_version_is_named(cluster, monkeypatch):
    monkeypatch.setattr("lindenform.evolve.cluster.VERSION", "99")
    with pytest.raises(InputError, match=r"install Lindenform 99 on the worker tcp://127\.0\.0\.1"):
        Workers(scheduler=cluster.scheduler_address)


def test_work_waits_aloud_for_a_worker_and_a_lost_scheduler_is_named(caplog):
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "2s"}),
        local_cluster(0) as cluster,
        Workers(scheduler=cluster.scheduler_address) as workers,
    ):
        threading.Timer(0.5, cluster.scale, [1]).start()
        assert workers.map(abs, [-1]) == [1]
        assert "Waiting for a worker" in caplog.text
        threading.Timer(0.5, cluster.sync, [cluster.scheduler.close]).start()
        with pytest.raises(OSError, match="is gone; start it again"):
            workers.map(time.sleep, [2, 2])


def test_a_users_objective_travels_to_dask_and_its_error_comes_back(cluster, tmp_path, monkeypatch):
    # The workers cannot import this module, as those on another machine could not.
    (tmp_path / "only_here.py").write_text(
        "SIGN = -1\ndef light(body):\n    return SIGN * body.figures['voxels']\n"
        "def broken(body):\n    return body.figures['mass']\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    mine, where = import_module("only_here"), {"scheduler": cluster.scheduler_address}
    small = SMALL | {"generations": 2, "grid": [8, 8, 8]}
    result = evolve("table", tmp_path / "a", objective=mine.light, **where, **small)
    assert result.best_fitness == -result.figures["voxels"]
    with pytest.raises(InputError, match=r"only_here\.py, line 5: .*KeyError"):
        evolve("table", tmp_path / "b", objective=mine.broken, **where, **small)


def test_islands_on_dask_equal_local_ones(cluster, tmp_path):
    options = SMALL | {"islands": 4, "migration_interval": 2, "grid": [8, 8, 8]}
    evolve("table", tmp_path / "dask", scheduler=cluster.scheduler_address, **options)
    evolve("table", tmp_path / "local", workers=2, **options)
    assert (tmp_path / "dask/lineage.csv").read_text() == (
        tmp_path / "local/lineage.csv"
    ).read_text()


def logging_to(folder, seconds=0.0):
    """A call that leaves a file each time that it starts, and gives its worker's address."""

    def call(number):
        from distributed import get_worker

        Path(folder, f"{number}-{time.time_ns()}").touch()
        time.sleep(seconds)
        return get_worker().address

    return call


def test_work_that_is_given_up_is_cancelled(cluster, tmp_path):
    with Workers(scheduler=cluster.scheduler_address) as workers:
        results = workers.each(logging_to(str(tmp_path), 0.1), range(100))
        next(results)
        results.close()
        # Work is done in order, so all that was not cancelled has started before this ends.
        workers.map(time.sleep, [0.2] * 4)
    assert len(list(tmp_path.iterdir())) < 100


def test_only_the_stuck_worker_is_avoided_and_only_until_it_is_free(cluster, tmp_path):
    marker, where = str(tmp_path / "hit"), logging_to(str(tmp_path), 0.02)
    with Workers(scheduler=cluster.scheduler_address) as workers:
        cluster.wait_for_workers(2, timeout=120)
        workers.map(faulty(marker, "hang"), range(8), patience_s=2)
        assert len(set(workers.map(where, range(12)))) == 1
        Path(f"{marker}.done").touch()
        assert any(len(set(workers.map(where, range(12)))) == 2 for _ in range(50))


def test_another_clients_work_does_not_mark_a_worker_as_stuck(cluster):
    with Client(cluster, set_as_default=False) as other:
        theirs = other.map(time.sleep, [0.5, 0.6])
        pool = DaskPool(cluster.scheduler_address)
        pool.recover()
        assert pool.size == 2
        pool.close()
        other.gather(theirs)


def test_dasks_retries_count_as_ours(cluster, tmp_path):
    def deadly(number):
        Path(tmp_path, str(time.time_ns())).touch()
        os.kill(os.getpid(), signal.SIGKILL)

    # Two tries at a time stand in for Dask's four, since a worker is slow to start again.
    usual, cluster.scheduler.allowed_failures = cluster.scheduler.allowed_failures, 1
    try:
        with (
            Workers(scheduler=cluster.scheduler_address) as workers,
            pytest.MonkeyPatch.context() as patch,
        ):
            patch.setattr("lindenform.evolve.workers._CRASHES_TOGETHER", 2)
            patch.setattr("lindenform.evolve.workers._CRASHES_ALONE", 2)
            assert workers.map(deadly, [0], on_crash=-1) == [-1]
    finally:
        cluster.scheduler.allowed_failures = usual
    assert len(list(tmp_path.iterdir())) == 4
    cluster.wait_for_workers(2, timeout=120)


def test_a_worker_that_joins_late_is_checked_too(cluster, monkeypatch):
    with Workers(scheduler=cluster.scheduler_address) as workers:
        monkeypatch.setattr("lindenform.evolve.cluster.VERSION", "99")
        with pytest.raises(
            OSError, match=r"install Lindenform 99 on the worker tcp://127\.0\.0\.1"
        ):
            workers.map(abs, [1])


def test_another_thread_of_a_dask_worker_cannot_disturb_a_seeded_draw(cluster):
    def draws(_):
        with seeded(1):
            first = random.random()
            (other := threading.Thread(target=lambda: random.random())).start()
            other.join()
            return [first, random.random()]

    generator = random.Random(derive_seed(1))
    expected = [generator.random(), generator.random()]
    with Workers(scheduler=cluster.scheduler_address) as workers:
        assert workers.map(draws, [0]) == [expected]
