"""How close lattices come to an aspect ratio of 1:10, or to the arch, beside two baselines.

python benchmarks/lattices.py aspect
python benchmarks/lattices.py hausdorff --seeds 3
"""

import argparse
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from sizes import RUN, size

from lindenform.tasks import evolve
from lindenform.tasks.lattice.settings import LatticeSettings
from lindenform.tasks.lattice.task import LatticeTask


def methods(objective: str) -> dict[str, dict[str, Any]]:
    """Our settings, the paper's operators, and as many random forms as ours scores.

    The random forms have three passes, since with one they are far too small to match a shape.
    Their first distance is the least of them all.
    """
    ours = dict(LatticeTask.presets.get(objective, {}))
    generations = ours.get("generations", LatticeSettings.generations)
    draws = {"population": generations * LatticeSettings.population, "generations": 1}
    return {
        "default": ours,
        "paper": {"preset": "paper", "objective": objective, "generations": generations},
        "random": {"objective": objective, "max_redraws": 0, **draws},
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("objective", choices=["aspect", "hausdorff"])
    parser.add_argument("--seeds", type=int, default=size(10, 1))
    parser.add_argument("--methods", nargs="+", default=["default", "paper", "random"])
    options = parser.parse_args()
    for name in options.methods:
        with TemporaryDirectory() as scratch:
            settings = {"workers": 1, "media": False, **methods(options.objective)[name]} | RUN
            runs = [
                evolve("lattice", Path(scratch, str(seed)), seed=seed, **settings).figures
                for seed in range(options.seeds)
            ]
        if options.objective == "aspect":
            ratios = [run["aspect"][1] for run in runs]
            each = " ".join(f"1:{ratio:.2f}" for ratio in ratios)
            summary = f"{sum(9 <= ratio <= 11 for ratio in ratios)} of {len(runs)} within 10%"
        else:
            pairs = [(run["first_hausdorff"], run["hausdorff"]) for run in runs]
            each = " ".join(f"{first:.1f}>{last:.1f}" for first, last in pairs)
            first, last = map(median, zip(*pairs, strict=True))
            halved = sum(b <= a / 2 for a, b in pairs)
            summary = f"median {first:.2f} to {last:.2f}; halved in {halved} of {len(runs)}"
        spheres = median(run["spheres"] for run in runs)
        print(f"{name}: {summary}; median {spheres:.0f} spheres\n  {each}", flush=True)
