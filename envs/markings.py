"""What a film draws of a journey: the goals, the path so far, and each push."""

import numpy as np

from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.creatures.morphology import Array
from lindenform.envs.shapes import ground_heights
from lindenform.render.scene import Shape
from lindenform.render.solids import ball, cylinder, merged
from lindenform.sim.engines.navigator import ARRIVED_M
from lindenform.sim.engines.terrain import Terrain
from lindenform.sim.locomotion.trace import Journey

PASSED_COLOR, NEXT_COLOR, LATER_COLOR = (0.16, 0.62, 0.30), (0.95, 0.40, 0.08), (0.52, 0.56, 0.62)
PATH_COLOR, PUSH_COLOR = (0.45, 0.25, 0.70), (0.88, 0.10, 0.45)
# So many goals are drawn on each side of the next one.
_GOALS_SHOWN = 4
_PATH_TICKS, _PATH_WIDTH_M, _LIFT_M, _POLE_M = 3, 0.03, 0.006, 0.4
# A push is over in a blink, so its arrow stays for this long.
_ARROW_TICKS = 2 * CONTROL_HZ // 3
_UPRIGHT = np.array([[0, 0, 1], [0, 1, 0], [1, 0, 0]])
_CIRCLE = np.exp(2j * np.pi * np.arange(25) / 24)


def is_eventful(journey: Journey | None) -> bool:
    """Whether a trial had goals or pushes."""
    return journey is not None and bool(len(journey.goals) or journey.pushes_n.any())


def markings(journey: Journey, terrain: Terrain, centres_m: Array, bases_m: Array) -> list[Shape]:
    """The marks at the last of these ticks, given the centre of mass and the base at each."""
    tick = len(centres_m) - 1
    passed, shapes = journey.passed[tick], []
    for number in range(max(passed - _GOALS_SHOWN, 0), len(journey.goals))[: 2 * _GOALS_SHOWN]:
        color = (PASSED_COLOR, NEXT_COLOR, LATER_COLOR)[np.sign(number - passed) + 1]
        shapes.append(goal_post(journey.goals[number], terrain, color))
    if len(path := centres_m[::_PATH_TICKS, :2]) > 1:
        shapes.append(_ribbon(path, terrain, PATH_COLOR))
    recent = journey.pushes_n[max(tick - _ARROW_TICKS, 0) : tick + 1]
    if len(pushed := recent[recent.any(axis=1)]):
        shapes.append(arrow(bases_m[tick], pushed[-1] / np.hypot(*pushed[-1]), PUSH_COLOR))
    return shapes


def goal_post(place: Array, terrain: Terrain, color: tuple[float, float, float]) -> Shape:
    """A pole, in the ring within which the goal counts as reached."""
    ring = _ribbon(
        place + ARRIVED_M * np.column_stack([_CIRCLE.real, _CIRCLE.imag]), terrain, color
    )
    ground = ground_heights(terrain, place[None])[0]
    pole = cylinder((*place, ground + _POLE_M / 2), _UPRIGHT, 0.008, _POLE_M / 2, color)
    return merged([ring, pole, ball((*place, ground + _POLE_M), 0.04, color)])


def _ribbon(path: Array, terrain: Terrain, color: tuple[float, float, float]) -> Shape:
    """A line painted on the ground."""
    ways = np.gradient(path, axis=0)
    sides = ways[:, ::-1] * (-1, 1) / (np.hypot(*ways.T)[:, None] + 1e-9) * _PATH_WIDTH_M / 2
    edges = np.stack([path + sides, path - sides], axis=1).reshape(-1, 2)
    faces = np.arange(len(edges) - 2)[:, None] + np.arange(3)
    return Shape(np.column_stack([edges, ground_heights(terrain, edges) + _LIFT_M]), faces, color)


def arrow(target: Array, way: Array, color: tuple[float, float, float]) -> Shape:
    """A level arrow that points at a place."""
    axes = np.array([[way[0], -way[1], 0], [way[1], way[0], 0], [0, 0, 1]])
    rim = [(-0.24, 0.06 * z.real, 0.06 * z.imag) for z in _CIRCLE[::2]]
    head = Shape([(-0.1, 0, 0), *rim], [(0, k, k + 1) for k in range(1, len(rim))], color)
    shaft = cylinder((-0.42, 0, 0), np.eye(3), 0.022, 0.18, color)
    return merged([head, shaft]).moved(axes, np.add(target, (0, 0, 0.05)))
