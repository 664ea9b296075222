"""A film of the tilt test and the load test."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.spatial.transform import Rotation

from lindenform.envs.table_shapes import TABLE_COLOR, table_shapes
from lindenform.render.renderer import render
from lindenform.render.scene import Camera, Shape, boxes
from lindenform.render.video import caption
from lindenform.sim.engines.bullet_table import RigidTable
from lindenform.structures.strength.mesh_specimen import MeshSpecimen
from lindenform.structures.strength.statics import Statics

FPS = 20
_RAMP_FRAMES, _FALL_FRAMES, _HELD_FRAMES = 30, 60, 16
_BOARD_COLOR = (0.55, 0.66, 0.78)

# What to draw, and the reading to show with it.
_Shot = tuple[list[Shape], str]


def replay_tests(
    table: RigidTable, tilt_deg: float, load_kg: float
) -> Iterator[tuple[str, list[_Shot], np.ndarray]]:
    """Simulate both tests again, to a little past the thresholds that they found.

    Args:
        table: The table.
        tilt_deg: The floor tilt that tips it; 0 if it does not stand.
        load_kg: The weight that tips it; infinite if none does.

    Yields:
        For each test its title, its shots, and the direction (x, y) in which the table falls.
    """
    statics = Statics(table.specimen)
    downhill = statics.normals[0]
    if tilt_deg == 0:
        table.reset()
        table.tilt_floor(0.1, downhill)
        yield "Unloaded", list(_fall(table, "falls over")), downhill
        return
    yield "Tilt test", list(_tilting(table, tilt_deg, downhill)), downhill
    place = table.specimen.centres_m[statics.worst_spot, :2]
    outward = statics.normals[np.argmax(statics.leverage(place[None])[0])]
    yield "Load test", list(_loading(table, load_kg, place)), outward


def film_tests(
    table: RigidTable, tilt_deg: float, load_kg: float, size: tuple[int, int] = (640, 400)
) -> Iterator[np.ndarray]:
    """Draw `replay_tests` as frames of this width and height."""
    for test in replay_tests(table, tilt_deg, load_kg):
        yield from _frames(*test, size)


def _shapes(table: RigidTable) -> list[Shape]:
    body, *weights = table_shapes(table)
    if isinstance(table.specimen, MeshSpecimen):
        corners = table.specimen.to_world(table.specimen.outline_m.reshape(-1, 3))
        body = Shape(corners, np.arange(len(corners)), TABLE_COLOR).moved(*table.pose)
    return [body, *weights]


def _tilting(table: RigidTable, tilt_deg: float, downhill: np.ndarray) -> Iterator[_Shot]:
    reach, height = 0.75 * table.specimen.size_m[:2].max(), table.specimen.size_m[2]
    heading = Rotation.from_euler("z", math.atan2(downhill[1], downhill[0]))
    halves = np.array([reach + height / 2, reach, reach / 40])
    board = boxes((height / 2, 0, -halves[2]), np.eye(3), halves, _BOARD_COLOR)
    board = board.moved(heading.as_matrix(), (0, 0, 0))
    hinge = heading.apply((reach + height, 0, -2 * halves[2]))

    def on_board(shapes: list[Shape], angle_deg: float) -> list[Shape]:
        turn = Rotation.from_rotvec(heading.apply((0, angle_deg, 0)), degrees=True).as_matrix()
        return [shape.moved(turn, hinge * (1, 1, 0) - turn @ hinge) for shape in (board, *shapes)]

    table.reset()
    for angle in np.linspace(0, tilt_deg, _RAMP_FRAMES):
        table.tilt_floor(angle, downhill)
        table.step(table.beat_s / 5)
        yield on_board(_shapes(table), angle), f"{angle:.1f}°"
    table.tilt_floor(tilt_deg + 0.5, downhill)
    for shapes, reading in _fall(table, f"tips at {tilt_deg:.1f}°", max(10, 65 - tilt_deg)):
        yield on_board(shapes, tilt_deg + 0.5), reading


def _loading(table: RigidTable, load_kg: float, place: np.ndarray) -> Iterator[_Shot]:
    tips = math.isfinite(load_kg)
    most = 1.05 * load_kg if tips else 100 * table.specimen.mass_kg
    decimals = max(0, 2 - math.floor(math.log10(most)))
    for mass in np.linspace(0, most, _RAMP_FRAMES + 1)[1:]:
        table.reset(direct=True)
        table.place_weight(mass, *place)
        table.step(table.beat_s / 5)
        yield _shapes(table), f"{mass:,.{decimals}f} kg"
    if tips:
        yield from _fall(table, f"tips at {load_kg:,.{decimals}f} kg")
    else:
        yield _shapes(table), "no weight tips it"


def _fall(table: RigidTable, reading: str, until_deg: float = 45) -> Iterator[_Shot]:
    for _ in range(_FALL_FRAMES):
        table.step(table.beat_s / 5)
        yield _shapes(table), reading
        if table.tilt_deg > until_deg:
            return


def _frames(
    title: str, shots: list[_Shot], rightwards: np.ndarray, size: tuple[int, int]
) -> Iterator[np.ndarray]:
    yaw_deg = math.degrees(math.atan2(rightwards[1], rightwards[0])) + 20
    everything = [shape for shapes, _ in shots[::4] + shots[-1:] for shape in shapes]
    camera = Camera.framing(everything, yaw_deg, 16, aspect=size[0] / size[1], fill=0.85)
    for shapes, reading in shots:
        frame = caption(render(shapes, camera, size, tile_m=None), title, reading)
        yield frame
    yield from [frame] * _HELD_FRAMES
