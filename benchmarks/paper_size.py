"""A run of the paper's size, with its time and memory.

    python benchmarks/paper_size.py OUT [GENERATIONS]

It needs `pip install psutil`. The paper's 500 generations, the default, take about 40 minutes.
"""

import sys
import time

import psutil

from lindenform.evolve.run import Run
from lindenform.tasks import finish, start_run

START = time.perf_counter()


def report(run: Run) -> None:
    """Print the time so far, and what this process and its workers have used and hold."""
    if run.generation == 1 or run.generation % 25 == 0:
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        held = sum(process.memory_info().rss for process in processes)
        busy = sum(sum(process.cpu_times()[:2]) for process in processes)
        print(
            f"generation {run.generation}: {(time.perf_counter() - START) / 60:.1f} min, "
            f"{busy / 60:.1f} core-min, {held / 1e6:.0f} MB, best {run.best.fitness:.2f}",
            flush=True,
        )


size = {"preset": "classic-large", "generations": int(sys.argv[2]) if sys.argv[2:] else 500}
with start_run("walker", sys.argv[1], workers=2, **size) as run:
    result = finish(run, progress=report)
print(result.figures, f"{result.evaluations:,} evaluations")
print(f"{(time.perf_counter() - START) / 60:.1f} min in all")
