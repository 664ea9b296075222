"""How closely `evolve solid` matches meshes that were not made from its primitives.

python benchmarks/solid_matching.py --seeds 3 --picture docs/images/solids-match.jpg
python benchmarks/solid_matching.py --preset paper

The meshes come with PyBullet: a rabbit, Sony's COLLADA duck, and a mug with thin walls.
Each is stood upright, scaled to 90 mm and moved off the origin. The overlap here is found by exact
booleans on the exported STL, and not by the run's own sampling.
"""

import argparse
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import pybullet_data
import trimesh
from sizes import RUN, TINY

from lindenform.grammar.turtle import TO_Z_UP
from lindenform.render.video import write_picture
from lindenform.structures.mesh_files.reading import read_mesh_file
from lindenform.structures.solids.mesh import solid_mesh
from lindenform.structures.strength.repair.joining import union
from lindenform.structures.strength.repair.shells import close_bodies
from lindenform.tasks import evolve
from lindenform.tasks.solid.report import comparison

# Each mesh's file, and whether it is y-up.
MESHES = {
    "bunny": ("bunny.obj", True),
    "duck": ("duck.obj", True),
    "mug": ("objects/mug.obj", False),
}
if TINY:
    MESHES = {"bunny": MESHES["bunny"]}


def target(file: str, y_up: bool) -> trimesh.Trimesh:
    """One of PyBullet's meshes as a closed solid, in millimetres."""
    parts = read_mesh_file(Path(pybullet_data.getDataPath(), file)).parts
    size = np.ptp(np.concatenate([part.triangles for part in parts]), axis=(0, 1)).max()
    mesh = solid_mesh(union([body.solid for body in close_bodies(parts, size)[0]]))
    vertices = mesh.vertices @ TO_Z_UP.T if y_up else mesh.vertices
    mesh.vertices = (vertices - vertices.min(axis=0)) * 90 / size + (40, -70, 10)
    return mesh


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--preset")
    parser.add_argument("--picture", type=Path, help="draw seed 0 of each mesh here")
    options = parser.parse_args()
    pictures, medians = [], []
    for name, source in MESHES.items():
        wanted, overlaps = target(*source), []
        for seed in range(options.seeds):
            with TemporaryDirectory() as scratch:
                wanted.export(path := Path(scratch, f"{name}.stl"))
                settings = {"preset": options.preset, "seed": seed, "workers": 1, "media": False}
                start = time.process_time()
                run = evolve("solid", Path(scratch, "run"), target=path, **settings | RUN)
                seconds = time.process_time() - start
                found = trimesh.load_mesh(run.files.get("Placed STL", run.files["STL"]))
            both = found.intersection(wanted).volume
            overlaps.append(both / (found.volume + wanted.volume - both))
            print(
                f"{name} {seed}: {overlaps[-1]:.1%} (reported {run.figures['overlap']:.1%}),",
                f"bounds off by {abs(found.bounds - wanted.bounds).max():.1f} mm,",
                f"{run.figures['nodes']} nodes, {run.figures['pieces']} piece(s),",
                f"{seconds:.0f} CPU s",
                flush=True,
            )
            if options.picture and not seed:
                pictures.append(comparison(wanted, found))
        medians.append(median(overlaps))
    print(f"median over the meshes: {median(medians):.1%}")
    if options.picture:
        write_picture(options.picture, np.vstack(pictures))
