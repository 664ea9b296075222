import json
from pathlib import Path

import mujoco
import numpy as np
import pytest
import trimesh
import yourdfpy

from lindenform.grammar.design import Design
from lindenform.tasks import build

RING = Design("kind: creature\nturn: 60\nstart: f(2) left { revolute-2(2) f up }(6) down linear f")
NAME = "a <b> & \"c\" 'é'"


def test_the_urdf_loads_in_yourdfpy_with_true_inertias(tmp_path):
    body = build(RING)
    body.export(tmp_path / f"{NAME}.URDF")
    robot = yourdfpy.URDF.load(str(tmp_path / f"{NAME}.URDF"), build_collision_scene_graph=True)
    assert robot.validate()
    assert robot.robot.name == NAME
    assert len(robot.actuated_joints) == body.figures["joints"]
    for link in robot.robot.links:
        shapes = [trimesh.creation.box(c.geometry.box.size, c.origin) for c in link.collisions]
        solid = trimesh.util.concatenate(shapes)
        solid.density = 0.05 / (0.1 * 0.02**2)
        assert link.inertial.mass == pytest.approx(solid.mass, rel=1e-4)
        assert link.inertial.origin[:3, 3] == pytest.approx(solid.center_mass, abs=1e-6)
        motor = 2e-3 * np.eye(3)
        assert link.inertial.inertia == pytest.approx(solid.moment_inertia + motor, abs=1e-7)


def test_the_two_points_of_a_loop_meet(tmp_path):
    build(RING).export(tmp_path / "ring.urdf")
    robot = yourdfpy.URDF.load(str(tmp_path / "ring.urdf"))
    gait = json.loads((tmp_path / "ring.gait.json").read_text())
    (loop,) = gait["loops"]
    a, b = (robot.get_transform(loop[f"link_{e}"]) @ [*loop[f"point_{e}"], 1] for e in "ab")
    assert a == pytest.approx(b, abs=1e-6)
    assert [joint["name"] for joint in gait["joints"]] == robot.actuated_joint_names
    assert (gait["max_torque"], gait["friction"], gait["self_collision"]) == (2, 0.8, False)


def test_a_gait_file_still_says_what_one_of_the_first_format_did(tmp_path):
    build(RING).export(tmp_path / "ring.urdf")
    sample = json.loads((Path(__file__).parent / "ring-1.gait.json").read_text())
    gait = json.loads((tmp_path / "ring.gait.json").read_text())
    assert {key: gait[key] for key in sample} == sample


def test_the_mjcf_loads_in_mujoco(tmp_path):
    body = build(RING)
    body.export(tmp_path / f"{NAME}.xml")
    model = mujoco.MjModel.from_xml_string((tmp_path / f"{NAME}.xml").read_text(encoding="utf-8"))
    assert model.names.decode().startswith(NAME)
    assert (model.nu, model.neq) == (body.figures["joints"], 1)
    assert model.body_mass.sum() == pytest.approx(body.figures["mass_kg"])
