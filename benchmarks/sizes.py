"""The size of the benchmarks' work. With `TINY=1` in the environment, each takes a few seconds.

A tiny run shows only that the script works. Its figures mean nothing.
"""

import os
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
TINY = os.environ.get("TINY") == "1"


def size(full: T, tiny: T) -> T:
    """Choose between the value that the docs' figures need, and the least that runs."""
    return tiny if TINY else full


# Settings that come last in a run's, as in `evolve("table", out, **(settings | RUN))`.
RUN: dict[str, Any] = size({}, {"population": 4, "generations": 2, "max_redraws": 2})
WALKER_RUN: dict[str, Any] = RUN | size(
    {},
    {
        "max_redraws": 0,
        "finalists": 1,
        "walk.seconds": 0.3,
        "walk.solver_iterations": 5,
        "scoring.solver_iterations": 5,
        "scoring.confirmations": 1,
    },
)


def kept_in(folder: str) -> Path:
    """Where to write files of the checkout. A tiny run's go in the working folder instead."""
    return size(Path(__file__).parents[1] / folder, Path())


def flags(settings: dict[str, Any]) -> list[str]:
    """Spell settings for the command line."""
    return [f"--set={key}={value}" for key, value in settings.items()]
