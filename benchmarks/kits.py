"""Evolve desktop champions and check their kits: python benchmarks/kits.py FOLDER [SEED ...].

Each kit is of its run's fittest body, which is audited only as built. The files are read back as a
maker's tools would read them. A run that is already there is reused.
"""

import csv
import json
import sys
import time
from pathlib import Path
from statistics import median
from xml.etree import ElementTree

import numpy as np
import trimesh
from sizes import WALKER_RUN, size

from lindenform import tasks
from lindenform.creatures.controllers import Oscillators
from lindenform.creatures.growth import Robot
from lindenform.experiments.kits.making import planned
from lindenform.kit.dimensions import OFFSET_DRIVER, STRAIGHT_DRIVER
from lindenform.kit.interference import blocked_screws, fault_in_motion
from lindenform.sim.locomotion.trials import Trial

# A tiny run finds no body that can be built, so it starts from one.
FOUNDER, UNTUNED = {"designs": ["deskmate"], "population": 2}, {"evaluations": 0}


def thinnest_wall(mesh: trimesh.Trimesh) -> float:
    """The shortest ray inwards, from 1,500 points at random and from each face that is no speck."""
    points, faces = trimesh.sample.sample_surface(mesh, 1500, seed=0)
    broad = np.flatnonzero(mesh.area_faces > 0.02)
    points, inwards = (
        np.vstack([points, mesh.triangles_center[broad]]),
        -mesh.face_normals[np.append(faces, broad)],
    )
    hits, rays, _ = mesh.ray.intersects_location(
        points + 1e-3 * inwards, inwards, multiple_hits=False
    )
    return float(np.linalg.norm(hits - points[rays], axis=1).min())


def checked(run: Path, kit: Path) -> dict[str, object]:
    """What a kit's files hold, and whether any two solids meet in any tick of an unseen trial."""
    meshes = [trimesh.load(path) for path in kit.glob("parts/*.stl")]
    rows = csv.DictReader((kit / "bom.csv").read_text("utf-8").splitlines())
    masses = ElementTree.parse(kit / "robot.urdf").iter("mass")
    _, hardware, fitness = planned(run)
    joints = json.loads((kit / "robot.gait.json").read_text("utf-8"))["joints"]
    gait = [[j[key] for key in ("center", "amplitude", "frequency_hz", "phase")] for j in joints]
    robot = Robot(hardware.body, Oscillators(np.array(gait)))
    trial, poses = Trial(robot.body, robot.controller(), fitness.walk, 12345), []
    while trial.tick < size(150, 2):
        trial.step()
        poses.append(trial.joint_states()[0])
    blocked = [
        len([*blocked_screws(hardware.assembly, n)]) for n in (OFFSET_DRIVER, STRAIGHT_DRIVER)
    ]
    return {
        "rods": len(hardware.assembly.of_kind("rod")),
        "watertight": all(mesh.is_volume and mesh.body_count == 1 for mesh in meshes),
        "longest_mm": max(mesh.extents.max() for mesh in meshes),
        "thinnest_mm": min(map(thinnest_wall, meshes[: size(None, 1)])),
        "listed_g": sum(float(row["mass_g"]) for row in rows),
        "urdf_g": 1000 * sum(float(mass.get("value")) for mass in masses),
        "intersection": fault_in_motion(hardware.assembly, np.array(poses)),
        "screws_unreachable": blocked[0],
        "screws_for_an_offset_driver": blocked[1],
    }


folder, distances = Path(sys.argv[1]), []
for seed in map(int, sys.argv[2:] or range(1, size(6, 2))):
    run, out, start = folder / f"run-{seed}", folder / f"kit-{seed}", time.process_time()
    if not run.exists():
        settings = {"preset": "desktop", "seed": seed, "workers": 1} | WALKER_RUN
        with tasks.start_run("walker", run, **settings | size({}, FOUNDER)) as search:
            for _ in range(search.settings.generations):
                search.step()
    evolved = time.process_time()
    try:
        figures = tasks.kit(run, out, workers=1, media=False, **size({}, UNTUNED)).figures()
    except tasks.InputError as error:
        print(f"seed {seed}: refused: {error}", flush=True)
        distances.append(0.0)
        continue
    figures |= {"evolve_cpu_s": evolved - start, "kit_cpu_s": time.process_time() - evolved}
    figures |= checked(run, out)
    distances.append(figures["audited_m"] * figures["passed"])
    rounded = {k: round(float(v), 3) if isinstance(v, float) else v for k, v in figures.items()}
    print(f"seed {seed}: {rounded}", flush=True)
print(f"median audited distance as built: {median(distances):.2f} m")
