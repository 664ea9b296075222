"""Evolve four pieces, each in two materials, and check each again from its exported parts.

    python benchmarks/furniture.py FOLDER

Finished runs are kept, so the same command goes on.
"""

import json
import os
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import trimesh
from manifold3d import Manifold, Mesh
from PIL import Image
from sizes import RUN, TINY, flags

from lindenform.core.files import write_csv
from lindenform.render.renderer import render
from lindenform.render.scene import Camera
from lindenform.render.sheets import contact_sheet
from lindenform.tasks import build

BRIEFS = Path(__file__).parents[1] / "examples/furniture"
# Each run's brief, and its changes to the brief's `duty`.
RUNS = {
    "desk-pine": ("desk", {}),
    "coffee-table-oak": ("coffee-table", {"material": "oak"}),
    "bar-table-steel": ("bar-table", {"material": "steel-tube"}),
    "bench-pine": ("bench", {}),
    "desk-plywood": ("desk", {"material": "birch-plywood"}),
    "coffee-table-pine-mdf": ("coffee-table", {"top_material": "mdf"}),
    "bar-table-beech": ("bar-table", {"material": "beech"}),
    "bench-oak": ("bench", {"material": "oak"}),
    "coffee-table-pine": ("coffee-table", {}),
}
QUICK_RUN, QUICK_STRESS = [], []
if TINY:
    RUNS = {"coffee-table-pine": ("coffee-table", {"stock": "18x69, 44x44, 27"})}
    QUICK_RUN = flags(RUN | {"furniture.check": "false", "furniture.alternatives": 0})
    QUICK_STRESS = ["--voxel-size=0.3", "--set=shake_s=0"]
SHOWN = (
    "stance meets_brief mass_kg plain_mass_kg top_mm sag_mm frame_sag_mm sway_mm frame_sway_mm "
    "failure_load_kg joint_load_kg push_tip_n alternatives cpu_s peak_mb parts_pass"
)


def command(*words: str) -> dict:
    """Run `lindenform` as a process of its own, and measure it."""
    start = time.monotonic()
    line = [sys.executable, "-m", "lindenform.cli.main", *words, "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as process:
        printed = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    cost = {"cpu_s": usage.ru_utime + usage.ru_stime, "wall_s": time.monotonic() - start}
    return json.loads(printed) | cost | {"peak_mb": usage.ru_maxrss / 1024}


def evolve(name: str, out: Path) -> dict:
    """Make one run on one worker. Only the first makes its pictures and videos."""
    brief, changes = RUNS[name]
    words = ["evolve", "furniture", f"--config={BRIEFS / brief}.toml", "--seed=0", f"--out={out}"]
    words += [f"--set=duty.{key}={value}" for key, value in changes.items()]
    if (out / "checkpoint.json").exists():
        words = ["resume", str(out)]
    return command(*words, "--workers=1", *QUICK_RUN, *["--no-media"] * (name != "desk-pine"))


def check(out: Path, result: dict) -> dict:
    """Measure the exported files, and give the parts to `stress` with the load in the middle."""
    duty = tomllib.loads((out / "config.toml").read_text())["duty"]
    mesh = trimesh.load(out / "champion.stl")
    solid = Manifold(Mesh(mesh.vertices.astype("float32"), mesh.faces.astype("uint32")))
    size, (wide, deep, high) = ([10 * cm for cm in duty[k]] for k in ("size_cm", "knee_room_cm"))
    knees = Manifold.cube((wide, deep, high)).translate((-wide / 2, -size[1] / 2, 0))
    found = command(
        *("stress", str(out / "champion.3mf"), "--no-media", "--at=0,0"),
        f"--material={result['material']}",
        f"--part=top={result['top_material']}",
        f"--load={duty['load_kg']}",
        *QUICK_STRESS,
    )
    checks = {
        "one solid": mesh.is_watertight,
        "size": abs(mesh.extents - size).max() < 0.1,
        "knee room": (solid ^ knees).volume() < 1,
        "holds": found["holds"],
        "sag": found["deflection_mm"] <= duty["deflection_mm"],
        "sway": found["racking_mm"] <= duty["sway_mm"],
        "strength": found["anywhere_strength_kg"] >= duty["safety_factor"] * duty["load_kg"],
        "edge": (found["edge_load_kg"] or 1e9) >= duty["tipping_factor"] * duty["load_kg"],
        "push": found["push_tip_n"] >= duty["push_n"],
        "tilt": found["tilt_angle_deg"] >= duty["tilt_deg"],
    }
    return {
        "parts_pass": all(checks.values()),
        "parts_checks": {k: bool(v) for k, v in checks.items()},
    }


def draw(folder: Path) -> None:
    """Save a sheet of the champions that meet their briefs, all at one scale."""
    pictures, labels = [], []
    for name in RUNS:
        if not (result := json.loads((folder / f"{name}.json").read_text()))["meets_brief"]:
            continue
        camera = Camera((0, 0, result["size_mm"][2] / 2000), 2.9, pitch_deg=14)
        shapes = build(folder / name / "champion.lsys").shapes()
        pictures.append(render(shapes, camera, (330, 310), tile_m=None, hollows=True))
        made = " and ".join(dict.fromkeys((result["material"], result["top_material"])))
        title = RUNS[name][0].replace("-", " ").capitalize()
        labels.append(f"{title}, {result['mass_kg']:.1f} kg\n{made}")
    if pictures:
        sheet = Image.fromarray(contact_sheet(pictures, labels, 4))
        sheet.save(folder / "gallery.jpg", quality=85)


def main(folder: Path) -> None:
    """Make the runs that are missing, and list them all."""
    rows = []
    for name in RUNS:
        if not (saved := folder / f"{name}.json").exists():
            result = evolve(name, folder / name)
            saved.write_text(json.dumps(result | check(folder / name, result)))
        result = json.loads(saved.read_text())
        values = (round(v, 2) if isinstance(v := result[k], float) else v for k in SHOWN.split())
        rows.append({"run": name, **dict(zip(SHOWN.split(), values, strict=True))})
        print(*rows[-1].values(), sep="\t", flush=True)
    write_csv(folder / "runs.csv", rows)
    draw(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
