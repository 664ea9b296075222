"""Whether this tree evolves what a release did, and how much CPU time it takes beside it.

    python benchmarks/against_release.py CHECKOUT [--rounds N]

CHECKOUT is a checkout of the release. The exit status is 1 if a champion or a history differs.
"""

import argparse
import csv
import os
import resource
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from statistics import median

from sizes import TINY

SMALL = {
    "walker": "--population 12 --generations 5 --set walk.seconds=2 --set body.max_bars=30",
    "table": "--population 20 --generations 10",
    "surface": "--population 8 --generations 4 --set growth.steps=2",
    "family": "--population 20 --generations 10",
    "solid": "--population 8 --generations 4 --set segments=8",
    "lattice": "--population 12 --generations 6 --set max_spheres=200",
}
TIMED = {
    "walker": "--population 30 --generations 10",
    "table": "--population 100 --generations 200",
}
if TINY:
    SMALL, TIMED = {}, {"table": "--population 4 --generations 2 --set max_redraws=2"}


class Tree:
    """A checkout whose code runs in subprocesses, whichever version is installed."""

    def __init__(self, root: Path, scratch: Path) -> None:
        project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))
        (package := scratch / "lindenform").mkdir(parents=True)
        # A regular package on the path wins over an installed namespace package.
        if (root / "__init__.py").exists():
            (package / "__init__.py").symlink_to(root / "__init__.py")
        else:
            (package / "__init__.py").touch()
        for folder in project["tool"]["setuptools"]["package-dir"].values():
            (package / folder).symlink_to(root / folder)
        self._scratch = scratch

    def evolve(
        self, task: str, flags: str, seed: int, like: Path | None = None
    ) -> tuple[Path, float]:
        """Make a run on one core, and give its folder and its CPU seconds.

        With `like`, it takes that run's config, and so the defaults of that run's release.
        """
        out = tempfile.mkdtemp(dir=self._scratch)
        flags += f" --seed {seed} --workers 1 --no-media"
        words = flags.split() + (["--config", str(like / "config.toml")] if like else [])
        start = _cpu_seconds()
        self._python("-m", "lindenform.cli.main", "evolve", task, "--out", out, *words)
        return Path(out), _cpu_seconds() - start

    def _python(self, *arguments: str) -> str:
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        env = os.environ | threads | {"PYTHONPATH": str(self._scratch)}
        line = [sys.executable, *arguments]
        done = subprocess.run(line, cwd=self._scratch, env=env, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{' '.join(line)} failed:\n{done.stderr}")
        return done.stdout


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compare(released: Path, current: Path) -> dict[str, bool]:
    """Whether two runs have the same champion, and the same history in the released columns."""
    (champion,) = (
        p for p in released.glob("champion.*") if p.suffix in (".lsys", ".csg", ".hemls")
    )
    old, new = (
        list(csv.DictReader((run / "history.csv").read_text("utf-8").splitlines()))
        for run in (released, current)
    )
    return {
        "champion": champion.read_bytes() == (current / champion.name).read_bytes(),
        "history": old == [{column: row.get(column) for column in old[0]} for row in new],
    }


def _verdict(same: dict[str, bool]) -> str:
    return ", ".join(f"{name} {'identical' if s else 'DIFFERS'}" for name, s in same.items())


def main() -> None:
    """Compare a small run of each task, then time longer runs in turns."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", type=Path, help="a checkout of the release")
    parser.add_argument("--rounds", type=int, default=3, help="timed runs in each tree; may be 0")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not (options.checkout / "pyproject.toml").is_file():
        parser.error(f"{options.checkout} is not a checkout: it has no pyproject.toml")
    results: list[bool] = []
    with tempfile.TemporaryDirectory() as scratch:
        released = Tree(options.checkout.resolve(), Path(scratch, "released"))
        current = Tree(Path(__file__).resolve().parents[1], Path(scratch, "current"))
        trees = [released, current]
        # These runs also fill each tree's cache of compiled code, before anything is timed.
        for task, flags in SMALL.items():
            first = released.evolve(task, flags, options.seed)[0]
            same = compare(first, current.evolve(task, flags, options.seed, first)[0])
            results += same.values()
            print(f"{task:<8}{_verdict(same)}", flush=True)
        for task, flags in TIMED.items() if options.rounds > 0 else ():
            rounds: list[dict[Tree, tuple[Path, float]]] = []
            for number in range(options.rounds):
                rounds.append({})
                for tree in trees[::-1] if number % 2 else trees:
                    like = rounds[0][released][0] if tree is current else None
                    rounds[-1][tree] = tree.evolve(task, flags, options.seed, like)
            same = compare(*(rounds[0][tree][0] for tree in trees))
            results += same.values()
            before, now = (median(runs[tree][1] for runs in rounds) for tree in trees)
            ratios = [runs[current][1] / runs[released][1] for runs in rounds]
            print(
                f"{task:<8}{before:.1f} CPU s released, {now:.1f} now: ratio {median(ratios):.3f} "
                f"({min(ratios):.3f} to {max(ratios):.3f}); {_verdict(same)}",
                flush=True,
            )
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
