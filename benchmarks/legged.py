"""The walker run over ten seeds: python benchmarks/legged.py FOLDER [SEED ...] [--preset NAME].

Each seed's figures are saved as it ends, so the same command goes on after a stop.
"""

import argparse
import csv
import json
import subprocess
import sys
from pathlib import Path
from statistics import median

from lindenform.tasks import audit, build, evolve, resume, walk

REPLAY = Path(__file__).parents[1] / "examples/replay_urdf.py"


def measure(folder: Path, seed: int, preset: str | None) -> dict:
    """Evolve one seed, and check its champion in the other engine and in plain PyBullet."""
    if (folder / "checkpoint.json").exists():
        result = resume(folder, media=False)
    else:
        result = evolve("walker", folder, seed=seed, preset=preset, media=False)
    with (folder / "history.csv").open() as file:
        best = [float(row["best"]) for row in csv.DictReader(file)]
    first, second = best[len(best) // 3 - 1], best[2 * len(best) // 3 - 1]
    claim, gait, body = result.figures["distance_m"], walk(folder), build(folder).figures
    replay = subprocess.check_output([sys.executable, REPLAY, folder / "champion.urdf"], text=True)
    return {
        "audited_m": result.figures["audited_m"],
        "passed": result.figures["passed"],
        "mujoco": audit(folder, engine="mujoco").audited_m / claim,
        "replay": float(replay.split()[0]) / claim,
        "middle_gain": second - first,
        "last_gain": best[-1] - second,
        **{key: body[key] for key in ("bars", "joints", "mass_kg")},
        **{key: getattr(gait, key) for key in ("feet", "upright", "cost_of_transport")},
        **{key: getattr(gait, key) for key in ("rms_torque_nm", "peak_speed_rad_s")},
    }


parser = argparse.ArgumentParser()
parser.add_argument("folder", type=Path)
parser.add_argument("seeds", type=int, nargs="*", default=range(10))
parser.add_argument("--preset")
given, rows = parser.parse_args(), []
for seed in given.seeds:
    if not (saved := given.folder / f"{seed}.json").exists():
        saved.write_text(json.dumps(measure(given.folder / str(seed), seed, given.preset)))
    rows.append(json.loads(saved.read_text()))
    print(seed, *(f"{key} {value:.3g}" for key, value in rows[-1].items()), sep=", ", flush=True)
print("median", *(f"{key} {median(row[key] for row in rows):.3g}" for key in rows[0]), sep=", ")
shares = [row["last_gain"] / max(row["middle_gain"], 1e-9) for row in rows]
print(f"The last third adds a median {median(shares):.0%} of what the middle third did.")
