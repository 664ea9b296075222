"""Real processes that start at once, as forks of a server that has done the imports.

The server is an interpreter of its own, so its forks know nothing of a test's patches, plugins or
hash seed. Importing the package takes about three seconds, which each new process would spend.
"""

import atexit
import multiprocessing
import os
import runpy
import sys
import tempfile
import time
from functools import cache
from multiprocessing import forkserver
from pathlib import Path
from unittest.mock import patch

from loky import ProcessPoolExecutor


@cache
def context():
    """The `forkserver` context, with its server started."""
    forkserver.set_forkserver_preload(["preloaded"])
    path = filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")])
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    with patch.dict(os.environ, threads, PYTHONPATH=os.pathsep.join(path)):
        forkserver.ensure_running()
    return multiprocessing.get_context("forkserver")


def executor(size, initializer, initargs, env):
    """Stands in for loky's executor, which starts a new interpreter for each worker."""
    arguments = initializer, os.environ | env
    return ProcessPoolExecutor(size, context=context(), initializer=_as_worker, initargs=arguments)


def _as_worker(initializer, env):
    os.environ.update(env)
    initializer(os.getppid())


class Process:
    """A script, or by default the command line, with the methods of a `subprocess.Popen`."""

    def __init__(self, *arguments, script=None, cwd=".", before=None):
        self._folder = tempfile.TemporaryDirectory()
        self.out, self.err = logs = [Path(self._folder.name, name) for name in ("out", "err")]
        for log in logs:
            log.touch()
        given = script, list(map(str, arguments)), cwd, dict(os.environ), logs, before
        self._process = context().Process(target=_as_main, args=given, name="MainProcess")
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill
        # Or what a failed test left running would be waited for.
        atexit.register(lambda: self.poll() is None and self.kill())

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def send_signal(self, number):
        os.kill(self.pid, number)

    def first_line(self):
        while not (text := self.out.read_text()).endswith("\n"):
            assert self.poll() is None, self.err.read_text()
            time.sleep(0.05)
        return text.splitlines()[0]

    def wait(self, timeout=300):
        self._process.join(timeout)
        if self.returncode is None:
            self.kill()
            raise TimeoutError(self.err.read_text())
        return self.returncode

    def communicate(self, timeout=300):
        self.wait(timeout)
        return self.out.read_text(), self.err.read_text()


def output(script, *arguments, cwd="."):
    """What a script prints. It must succeed."""
    out, err = (process := Process(*arguments, script=script, cwd=cwd)).communicate()
    assert process.returncode == 0, err
    return out


def _as_main(script, arguments, cwd, env, logs, before):
    os.chdir(cwd)
    os.environ.update(env)
    for number, log in enumerate(logs, start=1):
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), number)
    if before:
        before()
    sys.argv = [str(script or "lindenform"), *arguments]
    if script:
        runpy.run_path(str(script), run_name="__main__")
    else:
        from lindenform.cli.main import main

        main()


def still_tiles():
    """Or a studio simulates a walk for each creature that it shows."""
    from lindenform.studio import stage

    stage.walks_in_its_tile = lambda body: False


def drop_privileges():
    """Root may write anywhere, until it gives up its capabilities."""
    import ctypes

    ctypes.CDLL(None).capset((ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)())
