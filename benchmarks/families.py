"""How well evolved families meet the height asked for, and how long a run takes.

python benchmarks/families.py                                  # one run of the default
python benchmarks/families.py --seeds 10 --presets default paper paper-2 paper-3 paper-4
python benchmarks/families.py --presets paper --set tableness_weight=1
"""

import argparse
import time
import tomllib
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory
from typing import Any

from sizes import RUN

from lindenform.tasks import evolve, load_design
from lindenform.tasks.family.report import Bodies, build_sizes
from lindenform.tasks.family.settings import PRESETS, FamilySettings

DEFAULTS = FamilySettings()


def miss(family: Bodies, size: int) -> float:
    """The miss in height, as a share of the wanted one. Past the limit it is 100%."""
    body, wanted = family[size], size * DEFAULTS.height_per_size
    return abs(body.measures.height / wanted - 1) if body and body.measures.within_limit else 1.0


def study(preset: str, seeds: int, evaluations: int, folder: Path, changes: dict[str, Any]) -> None:
    """Print a line for each size."""
    population = PRESETS.get(preset, {}).get("population", DEFAULTS.population)
    settings = {"preset": preset if preset != "default" else None, "workers": 1, **changes}
    families, seconds = [], []
    for seed in range(seeds):
        start, out = time.process_time(), folder / "-".join([preset, *changes, str(seed)])
        if not (out / "report.html").exists():
            sized = {"generations": evaluations // population} | settings | RUN
            evolve("family", out, seed=seed, media=False, **sized)
            seconds.append(time.process_time() - start)
        families.append(build_sizes(load_design(out).genome, DEFAULTS))
    print(f"{preset}; CPU seconds of each new run:", *(f"{each:.1f}" for each in seconds))
    trained = [fmean(miss(family, size) for size in DEFAULTS.sizes) for family in families]
    print("  mean miss at the training sizes:", *(f"{each:.0%}" for each in trained))
    print("  size  median miss  within 20%  surface  base  stability_x")
    for size in families[0]:
        tables = [b.measures for f in families if (b := f[size]) and b.measures.within_limit]
        misses = [miss(family, size) for family in families]
        surface, base, stability = (
            median([getattr(table, term) for table in tables] + [0] * (seeds - len(tables)))
            for term in ("surface", "base", "stability_x")
        )
        hits, shape = sum(m <= 0.2 for m in misses), f"{surface:7.0f}  {base:4.0f}"
        print(
            f"  {size:4}  {median(misses):11.1%}  {hits:10}  {shape}  {stability:11.2f}", flush=True
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--presets", nargs="+", default=["default"], choices=["default", *PRESETS])
    parser.add_argument(
        "--evaluations", type=int, default=DEFAULTS.population * DEFAULTS.generations
    )
    parser.add_argument("--set", action="append", default=[], metavar="KEY=TOML")
    parser.add_argument(
        "--out", type=Path, help="keep the runs in this folder, and reuse those in it"
    )
    options = parser.parse_args()
    changed = tomllib.loads("\n".join(options.set))
    with TemporaryDirectory() as scratch:
        for name in options.presets:
            study(name, options.seeds, options.evaluations, options.out or Path(scratch), changed)
