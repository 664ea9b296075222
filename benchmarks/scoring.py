"""Where a walker run's time goes, in each engine: python benchmarks/scoring.py RUN.

The bodies of the run's next generations are scored on one core: in whole trials, and then raced
against their parents as the run would. The engines take turns, body by body.
"""

import shutil
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from types import BuiltinFunctionType

from lindenform.sim.engines.bullet import pybullet, shared_world
from lindenform.tasks import open_run

GENERATIONS = 2
spent, calls = Counter(), Counter()


def timed(name: str, call: Callable) -> Callable:
    """The same call, with its time added up."""

    def wrapper(*arguments: object, **options: object) -> object:
        start = time.perf_counter()
        result = call(*arguments, **options)
        spent[name] += time.perf_counter() - start
        calls[name] += 1
        return result

    return wrapper


def timing_costs_s(count: int = 200_000) -> tuple[float, float]:
    """What `timed` adds to a call in all, and how much of that it counts as the call's own."""
    nothing, start = timed("nothing", max), time.perf_counter()
    for _ in range(count):
        nothing(0, 0)
    middle = time.perf_counter()
    for _ in range(count):
        max(0, 0)
    bare = time.perf_counter() - middle
    return (middle - start - bare) / count, (spent["nothing"] - bare) / count


with tempfile.TemporaryDirectory() as scratch:
    run = open_run(shutil.copytree(sys.argv[1], Path(scratch, "run")), workers=1)
    raced, scorer, run.autosave = [], run.task.scorer, False
    run.task.scorer = lambda *job: raced.append(job) or scorer(*job)
    for _ in range(GENERATIONS):
        run.step()
    run.release()
whole = [(creature, 0.0) for creature, _ in raced]
other = replace(scorer, scoring=replace(scorer.scoring, engine="mujoco"))
other(*whole[0])
for job in whole:
    timed("pybullet", scorer)(*job)
    timed("mujoco", other)(*job)
bullet, mujoco = spent["pybullet"], spent["mujoco"]
print(f"{len(whole)} bodies: PyBullet {bullet:.1f} s, MuJoCo {mujoco:.1f} s: {bullet / mujoco:.1f}")

for name, call in list(vars(pybullet).items()):
    if isinstance(call, BuiltinFunctionType):
        setattr(pybullet, name, timed(name, call))
        vars(shared_world()).pop(name, None)
added_s, counted_s = timing_costs_s()
for label, jobs in (("whole", whole), ("raced", raced)):
    spent.clear(), calls.clear()
    start = time.perf_counter()
    for job in jobs:
        scorer(*job)
    total = time.perf_counter() - start - added_s * calls.total()
    shares = {name: (spent[name] - counted_s * calls[name]) / total for name in spent}
    steps, engine = shares["stepSimulation"], sum(shares.values())
    print(f"{label}: steps {steps:.0%}, other calls {engine - steps:.0%}, outside {1 - engine:.0%}")
