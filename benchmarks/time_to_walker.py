"""Core-seconds until an audited distance: python benchmarks/time_to_walker.py FOLDER [METHOD ...].

Each method searches on one core from seeds 0 to 4. After a generation whose best has gained and
scores enough, that body takes the audit, with the clock stopped. The methods take turns seed by
seed, so that a change in the machine's speed meets them all. Each result is saved as it ends.
"""

import json
import math
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

import textbook
from sizes import WALKER_RUN, size

from lindenform.tasks import Genome, audit, start_run

SEEDS, BUDGET_S = range(size(5, 1)), size(240, 0.01)
Bests = Iterator[tuple[float, Genome]]


def ours(seed: int, **settings: object) -> Bests:
    """A run of the walker task."""
    with (
        tempfile.TemporaryDirectory() as folder,
        start_run("walker", folder, seed=seed, **settings | {"workers": 1} | WALKER_RUN) as run,
    ):
        while True:
            run.step()
            yield run.best.fitness, run.best.genome


def baseline(seed: int, population: int) -> Bests:
    """The textbook's scorer under a plain DEAP loop."""
    random.seed(seed)
    return textbook.generations(population)


def times(bests: Bests, distances_m: tuple[int, ...]) -> dict[str, float]:
    """The core-seconds at which each distance was reached. Past the budget, that is infinite."""
    reached, spent, audited = dict.fromkeys(map(str, distances_m), math.inf), 0.0, 0.0
    while spent < BUDGET_S and (left := [m for m in distances_m if reached[str(m)] == math.inf]):
        start = time.process_time()
        score, genome = next(bests)
        spent += time.process_time() - start
        # A score is under the distance, by its penalties and by the trials that are varied.
        if score > max(0.6 * left[0], audited):
            audited, verdict = score, audit(genome, solver_iterations=20)
            reached |= {str(m): spent for m in left if verdict.passed and verdict.audited_m >= m}
    return reached


METHODS = {
    "quick": (partial(ours, preset="quick"), (5,)),
    "textbook": (partial(baseline, population=size(30, 2)), (5,)),
}
folder, names = Path(sys.argv[1]), sys.argv[2:] or list(METHODS)
folder.mkdir(parents=True, exist_ok=True)
# No method is charged for imports, or for loading compiled code.
next(ours(0, population=2, max_redraws=2))
rows = {name: [] for name in names}
for seed, name in product(SEEDS, names):
    search, distances_m = METHODS[name]
    if not (saved := folder / f"{name}-{seed}.json").exists():
        saved.write_text(json.dumps(times(search(seed), distances_m)))
    rows[name].append(json.loads(saved.read_text()))
for name in names:
    for metres in rows[name][0]:
        each = [row[metres] for row in rows[name]]
        listed = ", ".join(f"{seconds:.1f}" for seconds in each)
        print(f"{name} to {metres} m: {listed}; median {median(each):.2f} s", flush=True)
