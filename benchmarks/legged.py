"""The walker run over ten seeds: python benchmarks/legged.py FOLDER [SEED ...] [--preset NAME].

Each seed's figures are saved as it ends, so the same command goes on after a stop. With `--ranks`,
24 gaits near each champion's, drawn as `tune` first draws them, are scored in both engines.
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np
from scipy.stats import spearmanr
from sizes import WALKER_RUN, size

from lindenform.creatures.growth import grow
from lindenform.sim.locomotion.disturbances import Draw
from lindenform.sim.locomotion.rollouts import rollouts
from lindenform.tasks import build, evolve, gait_problem, load_design, resume
from lindenform.tasks.walker.task import WalkerTask

GAITS, RANKED_S = size(24, 3), size(5, 0.2)
WALK = replace(WalkerTask.defaults.walk, seconds=size(10, 0.2))


def measure(folder: Path, seed: int, preset: str | None, workers: int | None) -> dict:
    """Evolve one seed, and walk its champion in each engine and at other gains."""
    if (folder / "checkpoint.json").exists():
        result = resume(folder, media=False, workers=workers)
    else:
        settings = {"seed": seed, "preset": preset, "workers": workers} | WALKER_RUN
        designs = size([], ["scout"])
        result = evolve("walker", folder, designs=designs, media=False, **settings)
    robot, body = grow(load_design(folder).genome), build(folder).figures

    def metres(engine: str, gain: float = 1.0) -> float:
        trial = robot.gait.parameters[None], [Draw(seed, gain=gain)], WALK
        return float(rollouts(robot, *trial, engine).distance_m[0])

    usual = metres("pybullet")
    keys = ("audited_m", "passed", "rms_torque_nm", "feet", "cost_of_transport", "bodies", "trials")
    return {
        **{key: result.figures[key] for key in keys},
        **{key: body[key] for key in ("joints", "mass_kg")},
        "of_batch": usual / metres("batch"),
        "half_gain": metres("pybullet", 0.5) / usual,
        "double_gain": metres("pybullet", 2.0) / usual,
        "mujoco": metres("mujoco") / usual,
    }


def rank_correlation(folder: Path, seed: int) -> float:
    """Spearman's, between the two engines' scores."""
    batch, bullet = (
        gait_problem(load_design(folder).genome, engine=name, seconds=RANKED_S)
        for name in ("batch", "pybullet")
    )
    xs = batch.initial + batch.steps * np.random.default_rng(seed).normal(
        size=(GAITS, len(batch.steps))
    )
    return float(spearmanr(batch.score_many(xs), bullet.score_many(xs)).statistic)


parser = argparse.ArgumentParser()
parser.add_argument("folder", type=Path)
parser.add_argument("seeds", type=int, nargs="*", default=range(10))
parser.add_argument("--preset")
parser.add_argument("--workers", type=int)
parser.add_argument("--ranks", action="store_true")
given, rows = parser.parse_args(), []
for seed in given.seeds:
    folder, saved = given.folder / str(seed), given.folder / f"{seed}.json"
    row = json.loads(saved.read_text()) if saved.exists() else {}
    row = row or measure(folder, seed, given.preset, given.workers)
    if given.ranks and "ranks" not in row:
        row["ranks"] = rank_correlation(folder, seed)
    saved.write_text(json.dumps(row))
    rows.append(row)
    print(seed, *(f"{key} {value:.4g}" for key, value in row.items()), sep=", ", flush=True)
medians = {key: median(row[key] for row in rows if key in row) for key in rows[0]}
print("median", *(f"{key} {value:.4g}" for key, value in medians.items()), sep=", ")
