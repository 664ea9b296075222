"""How far the stress test's figures for a mesh can be trusted, and what they cost.

pynite  The three tables as PyNiteFEA finds them.
grids   The same by `stress`, and how far other grids and placings move the figures.
navier  Wooden plates by `stress`, against Navier's solution.
cost    The time and memory of whole runs, and of a table with ten and a hundred times the faces.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import stress_frames
import stress_plates
import trimesh
from sizes import TINY, size
from stress_tables import TABLES, box

from lindenform.structures.mesh_files.reading import read_mesh_file
from lindenform.structures.strength.cut_cells.grid import Grids
from lindenform.structures.strength.cut_cells.loading import CutLoading, pad_shares, rack_solid
from lindenform.structures.strength.cut_cells.model import CutModel
from lindenform.structures.strength.cut_cells.sizing import size_for
from lindenform.structures.strength.geometry.placing import square_up, stand_up
from lindenform.structures.strength.geometry.solid import Solid
from lindenform.structures.strength.materials import MATERIALS, Material
from lindenform.tasks import load_specimen, stress_test

LOAD_KG = 50
# PyNite's beams and plates are isotropic.
ISOTROPIC = Material(9, 450, 35)
KEYS = ("deflection_mm", "racking_mm", "yield_load_kg", "buckling_load_kg")
MOVE = trimesh.transformations.rotation_matrix(np.radians(27), (0, 0, 1), (333.3, -77.7, 0))
# The size of the finest cells, which by default is chosen for each table.
CELL_M = size(None, 0.6)
if TINY:
    TABLES = {"post": lambda: [box((0, 0, 0), (100, 100, 600))]}


def pynite(_: Path) -> None:
    """Print each frame model's figures."""
    frames = {
        "desk": stress_frames.desk,
        "splayed": lambda: stress_frames.splayed(12),
        "tube desk, joints of plates": stress_frames.tube_desk_joints,
        "tube desk, rigid joints": stress_frames.tube_desk,
    }
    for name, frame in size(frames, {"desk": lambda: stress_frames.desk(400)}).items():
        print(name, *(f"{key} {value:.4g}" for key, value in frame().figures(LOAD_KG).items()))


def one_grid(path: Path, cells: int, square: bool = True) -> np.ndarray:
    """Give the figures on a grid of about this many cells, square to the table or not."""
    parts, _ = stand_up(read_mesh_file(path), None, None)
    solid = Solid(square_up(parts)[0] if square else parts, ISOTROPIC)
    grids = Grids(solid)
    model = CutModel(solid, grids.planes(size_for(grids, size(cells, 20))))
    loading = CutLoading(model, pad_shares(solid.surface, None, 0))
    print(f"  {len(model.cut.cells):5} cells", end=" ")
    racking_mm = 200 / rack_solid(model).n_per_mm
    return np.array(
        [
            loading.deflection_mm(LOAD_KG),
            racking_mm,
            loading.yield_load_kg,
            loading.buckling_load_kg,
        ]
    )


def grids(folder: Path) -> None:
    """Print each table's answer, and the change on other grids."""
    plain, moved = folder / "plain.stl", folder / "moved.stl"
    for name, table in TABLES.items():
        trimesh.util.concatenate(table()).export(plain)
        trimesh.util.concatenate(table()).apply_transform(MOVE).export(moved)
        found = stress_test(
            load_specimen(plain, CELL_M, material=ISOTROPIC), load_kg=LOAD_KG
        ).figures()
        print(name, *(f"{k} {found[k]:.4g} ±{found['uncertainty'][k]:.1%}" for k in KEYS))
        answer = np.array([found[key] for key in KEYS])
        again = stress_test(
            load_specimen(moved, CELL_M, material=ISOTROPIC), load_kg=LOAD_KG
        ).figures()
        print("  turned and shifted", *(f"{again[k] / found[k] - 1:+.1%}" for k in KEYS))
        for label, *case in (
            ("coarse", plain, 750),
            ("fine", plain, 3500),
            ("askew", moved, 2500, False),
        ):
            changes = one_grid(*case) / answer - 1
            print(label, *(f"{change:+.1%}" for change in changes), flush=True)


def navier(folder: Path) -> None:
    """Print the sag and the breaking load of simply supported plates, and the series' own."""
    scene, path = trimesh.Scene(), folder / "plate.obj"
    for name, mesh in stress_plates.plate_on_walls().items():
        scene.add_geometry(mesh, geom_name=name)
    scene.export(path)
    plates = ("pine", "x"), ("pine", "y"), ("oak", "x"), ("birch-plywood", "x")
    for name, grain in plates[: size(None, 1)]:
        parts, grains = {"top": name}, {"top": grain}
        specimen = load_specimen(
            path, CELL_M, material=stress_plates.WALL, parts=parts, grains=grains
        )
        found = stress_test(specimen, load_kg=LOAD_KG).figures()
        exact = stress_plates.navier(MATERIALS[name], grain, LOAD_KG)
        for key, value in exact.items():
            error = f"±{found['uncertainty'][key]:.0%}"
            print(name, grain, key, f"{found[key]:.4g} {error}, Navier {value:.4g}", flush=True)


def measure(label: str, source: str | Path, *flags: str) -> None:
    """Print the time and the peak memory of one run."""
    command = [sys.executable, "-m", "lindenform.cli.main", "stress", str(source), "--json"]
    command += size([], [f"--voxel-size={CELL_M}", "--no-media"])
    start = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        _, _, usage = os.wait4(subprocess.Popen([*command, *flags], stdout=output).pid, 0)
        output.seek(0)
        found = json.load(output)
        cells = " and ".join(f"{grid['cells']:,}" for grid in found["grids"])
    peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(
        f"{label}: {cells} cells, {time.perf_counter() - start:.1f} s "
        f"({usage.ru_utime + usage.ru_stime:.1f} s of processor), {peak_mb:.0f} MB. "
        + found["verdict"]
    )


def cost(folder: Path) -> None:
    """Print the cost of each table, and of a round one that is drawn more and more finely."""
    path = folder / "table.stl"
    for name, table in TABLES.items():
        trimesh.util.concatenate(table()).export(path)
        measure(
            f"{name}, with a report", path, "--material", "9,450,35", "--out", str(folder / name)
        )
    for sections in size((32, 320, 3200), ()):
        mesh = trimesh.util.concatenate(TABLES["splayed"](sections))
        mesh.export(path)
        measure(f"splayed in {len(mesh.faces):,} faces", path, "--material", "9,450,35")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        # Cost goes first, since a child's peak memory starts from its parent's.
        for job in sorted(sys.argv[1:] or ["cost", "grids", "navier", "pynite"]):
            {"pynite": pynite, "grids": grids, "navier": navier, "cost": cost}[job](Path(scratch))
