"""The benchmark's figures: python benchmarks/learning.py FOLDER PART [NAME ...].

Each result is saved as it ends, so the same command goes on after a stop. The parts are:

one: `train` for one body, on three seeds, with the seconds of the whole command.
pretrain: the training that gives the shipped policy. It wants a CPU with bfloat16.
baselines: `evaluate` for each baseline, on the splits that are named.
audits: the whole default audit, for a sample of the bodies.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from sizes import TINY, size

from lindenform.grammar.body_sets import shipped_set
from lindenform.tasks import audit, evaluate, train


def saved(name: str, measure: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """Print a result, which is measured unless it is saved."""
    if not (path := given.folder / f"{name}.json").exists():
        path.write_text(json.dumps(measure()))
    row = json.loads(path.read_text())
    print(
        name, json.dumps({key: value for key, value in row.items() if key != "scores"}), flush=True
    )
    return row


def trained(body: str, seed: int) -> dict[str, Any]:
    """The figures of the command as a user gives it."""
    line = f"train {body} --seed {seed} --json" + " --steps 1 --no-audit --no-media" * TINY
    command = [sys.executable, "-m", "lindenform.cli.main", *line.split()]
    start, out = time.monotonic(), given.folder / f"{body}-{seed}"
    printed = subprocess.run([*command, "--out", out], capture_output=True, check=True).stdout
    return json.loads(printed) | {"command_seconds": round(time.monotonic() - start)}


def pretrained() -> dict[str, Any]:
    """It learns in the quickest world, which has the protocol's own step rate."""
    ppo = {"variants": True, "episodes": size(192, 1), "cycles": 10, "bfloat16": True}
    ppo |= {"width": 192, "depth": 3, "epochs": 1, "learning_rate": 1.1e-3}
    own = {"steps": size(5_000_000_000, 1), "rate_hz": 120, "randomize": False}
    bodies = size("bodies/train", ["body-0000"])
    return train(bodies, given.folder / "pretrained", workers=2, ppo=ppo, **own).figures


def scored(policy: str, split: str) -> dict[str, Any]:
    """A baseline's figures, by the protocol."""
    if TINY:
        return evaluate(policy, "body-0000", episodes=1, seconds=0.1, workers=1).figures()
    return evaluate(policy, f"bodies/{split}").figures()


def audited(name: str) -> dict[str, Any]:
    """A body's verdict under the audit's defaults."""
    verdict = audit(name, **size({}, {"seconds": 0.1, "rate_hz": 60, "solver_iterations": 2}))
    return verdict.figures() | {"failed": [c.name for c in verdict.checks if not c.passed]}


parser = argparse.ArgumentParser()
parser.add_argument("folder", type=Path)
parser.add_argument("part", choices=("one", "pretrain", "baselines", "audits"))
parser.add_argument("names", nargs="*", help="Bodies, or for the baselines splits.")
given = parser.parse_args()
given.folder.mkdir(parents=True, exist_ok=True)
if given.part == "one":
    for body in given.names or ["scuttler"]:
        for seed in range(size(3, 1)):
            saved(f"{body}-{seed}", partial(trained, body, seed))
elif given.part == "pretrain":
    saved("pretrained", pretrained)
elif given.part == "baselines":
    for split in given.names or ["validation"]:
        for policy in ("pretrained", "random"):
            saved(f"{policy}-{split}", partial(scored, policy, split))
else:
    sample = np.random.default_rng(0).choice(shipped_set().names(), size(20, 1), replace=False)
    rows = [saved(f"audit-{name}", partial(audited, name)) for name in given.names or sample]
    print(sum(row["passed"] for row in rows), "of", len(rows), "pass")
