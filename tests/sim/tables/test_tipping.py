"""The rigid tests in PyBullet against moments taken by hand."""

import itertools
import math
import subprocess
import sys

import numpy as np
import pytest

from lindenform.envs.table_shapes import table_shapes
from lindenform.sim.engines.bullet_table import RigidTable
from lindenform.sim.tables import tipping
from lindenform.structures.strength.specimen import Specimen
from lindenform.structures.strength.statics import Statics
from lindenform.tasks.table.stress.film import film_tests


def table(width, height, depth, legs, thick=1):
    cells = np.zeros((width, height, depth), bool)
    cells[:, -thick:] = True
    for x, z in legs:
        cells[x : x + thick, :, z : z + thick] = True
    return cells


def pedestal():
    cells = table(21, 25, 21, [(9, 9)], thick=2)
    x, z = np.mgrid[:21, :21]
    cells[:, 0] = np.hypot(x - 9, z - 9) < 7
    return cells


def comb():
    cells = table(61, 12, 20, [(4, 0), (4, 18), (56, 0), (50, 18)])
    cells[1::2, :, 1:] = False
    return cells


FOUR_LEGS = table(21, 20, 21, itertools.product((0, 20), repeat=2))
INSET = table(21, 20, 21, itertools.product((3, 17), repeat=2))
TABLES = {
    "four legs": (FOUR_LEGS, 0.02),
    "inset legs": (INSET, 0.02),
    "a model": (INSET, 0.0005),
    "an overhang": (table(30, 18, 15, itertools.product((0, 18), (0, 14))), 0.02),
    "three legs": (table(21, 20, 21, [(0, 0), (20, 2), (9, 20)]), 0.02),
    "two legs": (table(21, 20, 5, [(0, 2), (20, 2)]), 0.05),
    "a leg nearly at its corner": (table(40, 30, 40, [(0, 0), (39, 0), (0, 39), (39, 37)]), 0.02),
    "6,492 voxels": (table(46, 30, 40, itertools.product((2, 30), (2, 35)), thick=3), 0.02),
    "a round pedestal": (pedestal(), 0.02),
    "a comb": (comb(), 0.02),
    "a slab": (np.ones((30, 1, 30)), 0.5),
}


def by_moments(cells):
    """The tilt in degrees, and the tipping load in table masses, over every line along the feet."""
    x, y, z = np.argwhere(cells).T + 0.5
    plan = np.column_stack([x, z])
    corners = plan[y < 1, None] + list(itertools.product((-0.5, 0.5), repeat=2))
    corners = np.unique(corners.reshape(-1, 2), axis=0)
    steps = np.unique((corners[:, None] - corners).reshape(-1, 2), axis=0)
    normals = steps[steps.any(axis=1)] @ [[0, 1], [-1, 0]]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    edges = (corners @ normals.T).max(axis=0)
    margins = edges - plan.mean(axis=0) @ normals.T
    leverage = (((plan[y == y.max()] @ normals.T).max(axis=0) - edges) / margins).max()
    return math.degrees(math.atan(margins.min() / y.mean())), 1 / max(leverage, 1e-300)


@pytest.mark.parametrize("name", TABLES)
def test_it_tips_when_the_moments_say(name):
    specimen = Specimen(*TABLES[name])
    statics = Statics(specimen)
    angle, masses = by_moments(specimen.cells)
    load_kg = masses * specimen.mass_kg if masses < 1e9 else math.inf
    assert statics.tilt_angle_deg == pytest.approx(angle)
    assert statics.edge_load_kg == pytest.approx(load_kg)
    with RigidTable(specimen) as rigid:
        assert tipping.stands(rigid)
        assert tipping.tilt_angle_deg(rigid) == pytest.approx(angle, abs=0.1)
        assert tipping.tipping_load_kg(rigid, statics.worst_spot) == pytest.approx(load_kg, 0.01)


@pytest.mark.parametrize(("friction", "share"), [(0.8, 10.5 / 20), (0.3, 0.3)])
def test_a_push_tips_it_or_slides_it_whichever_takes_less(friction, share):
    with RigidTable(Specimen(FOUR_LEGS), friction) as rigid:
        assert tipping.push_force_n(rigid) == pytest.approx(5.129 * 9.81 * share, rel=0.01)


@pytest.mark.parametrize(("friction", "tips"), [(0.8, True), (0.3, False)])
def test_a_hard_push_tips_a_table_that_grips_and_slides_one_that_does_not(friction, tips):
    with RigidTable(Specimen(FOUR_LEGS), friction) as rigid:
        rigid.push((0.56 * 5.129 * 9.81, 0))
        rigid.step(0.5)
        assert (rigid.tilt_deg > 5, rigid.slide_m > 0.2) == (tips, not tips)


@pytest.mark.parametrize(
    "cells", [table(21, 20, 21, [(0, 0), (0, 20), (5, 5)]), [[[1], [1], [0]], [[0], [1], [1]]]]
)
def test_a_table_off_its_feet_or_on_their_very_edge_falls(cells):
    with RigidTable(Specimen(cells)) as rigid:
        assert not tipping.stands(rigid)


def test_it_falls_with_its_true_inertia():
    """A rod tilted past the edge of its foot starts at the torque over a third of m L²."""
    rod = Specimen(np.ones((1, 50, 1)))
    with RigidTable(rod, friction=2) as rigid:
        rigid.reset(direct=True)
        rigid.tilt_floor(math.degrees(0.04), (1, 0))
        rigid.step(0.25 * rigid.beat_s)
        steps = round(0.25 * rigid.beat_s * rigid.rate_hz)
        turned = 3 * 9.81 * (0.04 / 2 - 0.01) * steps * (steps + 1) / 2 / rigid.rate_hz**2
        assert math.radians(rigid.tilt_deg) == pytest.approx(turned, rel=0.02)


def test_a_drop_can_tip_what_the_same_weight_at_rest_cannot():
    specimen = Specimen(TABLES["an overhang"][0])
    spot = Statics(specimen).worst_spot
    with RigidTable(specimen) as rigid:
        assert tipping.survives_drop(rigid, spot, 2, 0)
        assert not tipping.survives_drop(rigid, spot, 2, 2)


def test_a_shake_topples_only_what_it_can_rock():
    with RigidTable(Specimen(table(9, 40, 9, itertools.product((0, 8), repeat=2)))) as rigid:
        rocking_g = math.tan(math.radians(Statics(rigid.specimen).tilt_angle_deg))
        assert tipping.survives_shake(rigid, 0.95 * rocking_g, 0.5, 4)
        assert not tipping.survives_shake(rigid, 2 * rocking_g, 0.5, 4)


def test_a_weight_falls_through_a_hole_in_the_top():
    cells = FOUR_LEGS.copy()
    cells[7:14, :, 7:14] = False
    with RigidTable(Specimen(cells)) as rigid:
        rigid.place_weight(1, 0, 0)
        rigid.place_weight(1, 0.15, 0)
        rigid.step(1)
        heights = [centre[2] for _, centre in rigid.weight_poses]
        assert heights == pytest.approx([0.028, 0.428], abs=0.003)
        assert len(table_shapes(rigid)) == 3
        rigid.reset()
        assert len(table_shapes(rigid)) == 1


def test_a_table_of_hundreds_of_boxes_loads():
    cells = np.ones((30, 2, 30), bool)
    cells[:, 0] = np.indices((30, 30)).sum(axis=0) % 2
    with RigidTable(Specimen(cells)) as rigid:
        assert tipping.stands(rigid)


def test_the_film_of_a_table_that_falls_shows_it_fall():
    with RigidTable(Specimen(table(21, 20, 21, [(0, 0), (0, 20), (5, 5)]))) as rigid:
        frames = list(film_tests(rigid, 0, 0, size=(96, 64)))
        assert rigid.tilt_deg > 30
    assert (frames[0] != frames[-1]).mean() > 0.05


def test_nothing_is_printed():
    code = (
        "from lindenform.sim.engines.bullet_table import *;"
        "print('before'); RigidTable(Specimen([[[1]]])).reset(); print('after')"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert (done.stdout.split(), done.stderr) == (["before", "after"], "")
