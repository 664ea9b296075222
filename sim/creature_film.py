"""Filming creatures: record the poses of a trial, then draw them on every core."""

import math
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from lindenform.creatures.body import BAR_WIDTH_M, Creature
from lindenform.creatures.markup import link_color
from lindenform.creatures.mechanics import mechanics
from lindenform.sim.render import render
from lindenform.sim.scene import Camera, Shape, boxes
from lindenform.sim.servos import CONTROL_HZ
from lindenform.sim.terrain import ROUGH_CELL_M, Terrain
from lindenform.sim.video import caption, tile
from lindenform.sim.walking import SETTLE_TICKS, Policy, Trial

Array = NDArray[np.float64]

_HUB_COLOR = (0.16, 0.19, 0.24)
_GROUND_COLORS = np.array([(0.86, 0.88, 0.90), (0.74, 0.77, 0.81)])
_GROUND_IN_VIEW_M = 14.0
_PITCH_DEG, _FILL = 16.0, 0.92


def drawn_width_m(creature: Creature) -> float:
    """How wide bars are drawn. At their true width, those of a large body would be hairlines."""
    span = np.linalg.norm(np.ptp([point for bar in creature.bars for point in bar[:2]], axis=0))
    return max(BAR_WIDTH_M, 0.028 * float(span) ** 0.6)


def link_shapes(creature: Creature) -> list[Shape]:
    """A shape for each link at rest: its bars in its colour, and a dark hub at its joint."""
    if not creature.bars:
        return []
    shapes, width = [], drawn_width_m(creature)
    for index, link in enumerate(mechanics(creature).links):
        # Beams are drawn a little longer, to fill the notch where two meet at a corner.
        halves = link.beam_half_extents + np.array([0.49 * width, *[(width - BAR_WIDTH_M) / 2] * 2])
        parts: list[Any] = [
            link.beam_centers,
            link.beam_axes,
            halves,
            [link_color(index)] * len(halves),
        ]
        if index:
            hub = (link.origin, link.beam_axes[0], np.full(3, 0.68 * width), _HUB_COLOR)
            parts = [[*beams, extra] for beams, extra in zip(parts, hub, strict=True)]
        shapes.append(boxes(*parts))
    return shapes


def ground_shapes(terrain: Terrain, near: Array) -> list[Shape]:
    """What there is to draw of a terrain, around a point."""
    if terrain.boxes:
        centers, axes, halves = zip(*terrain.boxes, strict=True)
        return [boxes(centers, axes, halves, _GROUND_COLORS[np.arange(len(axes)) % 2])]
    if terrain.heights is None:
        return []
    lines = (np.arange(len(terrain.heights)) - len(terrain.heights) // 2) * ROUGH_CELL_M
    x, y = np.meshgrid(lines, lines)
    corner = np.arange(x.size).reshape(x.shape)[:-1, :-1]
    corner = corner[np.hypot(x - near[0], y - near[1])[:-1, :-1] < _GROUND_IN_VIEW_M]
    faces = corner[:, None] + np.array([0, len(x), 1, 1, len(x), len(x) + 1])
    colors = _GROUND_COLORS[np.repeat((corner // len(x) // 2 + corner % len(x) // 2) % 2, 2)]
    return [Shape(np.dstack([x, y, terrain.heights]), faces, colors.reshape(-1, 3))]


@dataclass(frozen=True, eq=False)
class Recording:
    """A trial, tick by tick.

    Attributes:
        creature: The body.
        terrain: The ground.
        poses: For each tick, the rig's poses.
        distances_m: For each tick, the distance scored so far.
    """

    creature: Creature
    terrain: Terrain
    poses: Array
    distances_m: Array

    def shapes(self, tick: int) -> list[Shape]:
        """The links where they were at a tick."""
        poses = self.poses[tick]
        turns = Rotation.from_quat(poses[:, 3:]).as_matrix()
        parts = zip(self._rest, self._centers, turns, poses[:, :3], strict=True)
        return [shape.moved(turn, at - turn @ center) for shape, center, turn, at in parts]

    def frame(self, tick: int, size: tuple[int, int], label: str = "") -> NDArray[np.uint8]:
        """Draw a tick from a camera that tracks the body from the side, with time and distance."""
        tick = min(tick, len(self.poses) - 1)
        track, seen, yaw = self._tracking
        slopes = math.tan(math.radians(Camera.fov_deg / 2)) * np.array([size[0] / size[1], 1])
        needed = (np.abs(seen[..., :2]) / (_FILL * slopes) - seen[..., 2:]).max(axis=(1, 2))
        distance = max(float(np.quantile(needed, 0.9)), 1.0)
        camera = Camera(track[tick], distance, yaw, _PITCH_DEG)
        shapes = self.shapes(tick) + ground_shapes(self.terrain, track[tick])
        floor = (BAR_WIDTH_M - self._width_m) / 2
        picture = render(
            shapes, camera, size, floor, tile_m=0.5 if distance < 9 else 1 if distance < 25 else 5
        )
        time = f"{(tick - SETTLE_TICKS) / CONTROL_HZ:.1f} s" if tick >= SETTLE_TICKS else "settling"
        return caption(picture, f"{label}  {time}".strip(), f"{self.distances_m[tick]:.2f} m")

    @cached_property
    def _rest(self) -> list[Shape]:
        return link_shapes(self.creature)

    @cached_property
    def _centers(self) -> list[Array]:
        return [link.center for link in mechanics(self.creature).links]

    @cached_property
    def _width_m(self) -> float:
        return drawn_width_m(self.creature)

    @cached_property
    def _tracking(self) -> tuple[Array, Array, float]:
        """A smooth path of the body's middle, the body as a camera on it sees it, and its yaw."""
        ticks = range(len(self.poses))
        points = np.array([np.vstack([s.vertices[::4] for s in self.shapes(t)]) for t in ticks])
        middles = (points.min(axis=1) + points.max(axis=1)) / 2
        pad = 2 * CONTROL_HZ
        padded = np.pad(middles, ((pad, pad), (0, 0)), "reflect", reflect_type="odd")
        track = gaussian_filter1d(padded, 0.7 * CONTROL_HZ, axis=0)[pad:-pad]
        track[:, 2] = track[:, 2].mean() + (track[:, 2] - track[:, 2].mean()) * bool(
            self.terrain.boxes
        )
        x, y, _ = middles[-1] - middles[0]
        offsets = points[::3] - track[::3, None]
        # Of the views in which it walks to the right, take the one that shows most of its width.
        yaws = math.degrees(math.atan2(y, x)) + np.array([25, -25, 55, -55])
        views = [(offsets @ Camera((0, 0, 0), 1, yaw, _PITCH_DEG).axes().T, yaw) for yaw in yaws]
        return track, *max(views, key=lambda view: view[0][..., 0].std())


def record(trial: Trial, policy: Policy = Trial.own_action) -> Recording:
    """Run a trial to its end, keeping what is needed to draw it."""
    poses, distances = [trial.rig.poses()], [0.0]
    while not trial.done:
        trial.step(policy(trial))
        if trial.stable:
            poses.append(trial.rig.poses())
            distances.append(trial.result().distance_m)
    return Recording(trial.creature, trial.terrain, np.array(poses), np.array(distances))


def film(
    recordings: Sequence[Recording],
    size: tuple[int, int],
    labels: Sequence[str] = (),
    columns: int = 1,
    stride: int = 1,
) -> Iterator[NDArray[np.uint8]]:
    """Draw every `stride`th tick of recordings, in a grid of views of this size."""
    views = list(zip(recordings, labels or [""] * len(recordings), strict=True))

    def draw(tick: int) -> NDArray[np.uint8]:
        return tile([view.frame(tick, size, label) for view, label in views], columns, gap=4)

    ticks = range(0, max(len(recording.poses) for recording in recordings), stride)
    yield draw(0)
    threads = min(os.cpu_count() or 1, 8)
    with ThreadPoolExecutor(threads) as pool:
        for first in range(1, len(ticks), 4 * threads):
            yield from pool.map(draw, ticks[first : first + 4 * threads])
