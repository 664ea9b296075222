"""Filming creatures: record the poses of a trial, then draw them on every core."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from lindenform.core.errors import counted
from lindenform.core.files import replacing
from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.creatures.markup import link_sides
from lindenform.creatures.mechanics import mechanics
from lindenform.creatures.morphology import Array, Morphology
from lindenform.envs.markings import is_eventful, markings
from lindenform.envs.shapes import (
    PosableBody,
    drawn_width_m,
    ground_shapes,
    link_shapes,
    posed_shapes,
)
from lindenform.render.grid import Grid
from lindenform.render.renderer import render
from lindenform.render.scene import Camera, Shape
from lindenform.render.titles import headlines, write
from lindenform.render.video import tile, write_video
from lindenform.sim.engines.terrain import ROUGH_HEIGHT_M, SLOPE_DEG, STEP_RISE_M, Terrain
from lindenform.sim.locomotion.settings import SETTLE_TICKS
from lindenform.sim.locomotion.trace import Journey
from lindenform.tasks.walker.course import course_grid, distance_mark
from lindenform.tasks.walker.walk_result import Walked
from lindenform.tasks.walker.wording import body_words

_PITCH_DEG = 19.0
# A walk to goals is seen from higher up, and from at least this far, so that they are in view.
_GOALS_PITCH_DEG, _GOALS_DISTANCE_M = 33.0, 5.0
# The share of the picture that a body spans. A classic one is long and thin, and needs more.
_FILL, _CLASSIC_FILL = 0.72, 0.88
_LEAST_WIDTH_FOR_FACTS = 500
_TERRAIN_WORDS = {
    "slope": f" · {SLOPE_DEG:g}° slope",
    "steps": f" · {100 * STEP_RISE_M:g} cm steps",
    "rough": f" · {100 * ROUGH_HEIGHT_M:g} cm bumps",
    "course": " · obstacle course",
    "map": " · height map",
}


@dataclass(frozen=True, eq=False)
class Recording:
    """A trial, tick by tick.

    Attributes:
        creature: The body.
        terrain: The ground.
        poses: For each tick, the links' poses.
        distances_m: For each tick, the distance scored so far.
        journey: Its goals and pushes, if it had any.
    """

    creature: Morphology
    terrain: Terrain
    poses: Array
    distances_m: Array
    journey: Journey | None = None

    @classmethod
    def of(cls, walked: Walked) -> "Recording":
        """The recording of a whole trial."""
        log = walked.log
        journey = log.journey if is_eventful(log.journey) else None
        return cls(walked.creature, walked.terrain, log.poses, log.distances_m, journey)

    @property
    def has_goals(self) -> bool:
        """Whether it was sent to waypoints."""
        return bool(self.journey and len(self.journey.goals))

    def markings(self, tick: int) -> list[Shape]:
        """The goals, the path and the push, as they were at a tick."""
        if not self.journey:
            return []
        so_far = self.centres_m[: tick + 1], self.poses[: tick + 1, 0, :3]
        return markings(self.journey, self.terrain, *so_far)

    def shapes(self, tick: int) -> list[Shape]:
        """The links where they were at a tick."""
        return posed_shapes(self.creature, self._rest, self.poses[tick])

    def frame(self, tick: int, size: tuple[int, int], label: str = "") -> NDArray[np.uint8]:
        """Draw a tick from a camera that tracks the body from the side, with time and distance."""
        tick = min(tick, len(self.poses) - 1)
        track, seen, yaw = self._tracking
        slopes = math.tan(math.radians(Camera.fov_deg / 2)) * np.array([size[0] / size[1], 1])
        fill = _FILL if self.creature.servo_model.case_mm else _CLASSIC_FILL
        needed = (np.abs(seen[..., :2]) / (fill * slopes) - seen[..., 2:]).max(axis=(1, 2))
        distance = max(float(np.quantile(needed, 0.9)), 1.0)
        camera = Camera(track[tick], distance, yaw, _PITCH_DEG)
        if self.has_goals:
            distance = max(1.5 * distance, _GOALS_DISTANCE_M)
            camera = Camera(track[tick], distance, yaw, _GOALS_PITCH_DEG)
        grid = replace(self.grid, spacing_m=1 if distance < 25 else 5)
        scenery = ground_shapes(self.terrain, track[tick], max(4 * distance, 6.0))
        scenery += self.markings(tick) + ([] if self.has_goals else self._marks(grid, camera))
        floor = (self.creature.bar.width_m - self._width_m) / 2
        body = self.body.at(self.poses[tick])
        picture = render([body], camera, size, floor, scenery=scenery, grid=grid)
        facts = f"{body_words(self.creature)} · {grid.spacing_m:g} m grid"
        facts += _TERRAIN_WORDS.get(self.terrain.name, "")
        time, metres = clock(tick), f"{self.distances_m[tick]:.2f} m"
        if self.journey and self.has_goals:
            metres = f"{counted(int(self.journey.passed[tick]), 'goal')} · {metres}"
        left = (label or time, facts if size[0] >= _LEAST_WIDTH_FOR_FACTS else "")
        return write(picture, headlines(size, left, (metres, time * bool(label))))

    @cached_property
    def body(self) -> PosableBody:
        """The creature as one shape, to be put in any of `poses`."""
        return PosableBody(self.creature)

    @cached_property
    def centres_m(self) -> Array:
        """For each tick, the centre of mass."""
        masses = [link.mass_kg for link in mechanics(self.creature).links]
        return np.average(self.poses[:, :, :3], axis=1, weights=masses)

    @cached_property
    def grid(self) -> Grid:
        """A metre grid from where the scored walk starts, along the line to where it ends."""
        if self.has_goals:
            return Grid()
        return course_grid(self.centres_m[: SETTLE_TICKS + 1][-1], self.centres_m[-1])

    @cached_property
    def outlines(self) -> Array:
        """For each tick, the ends of every beam: few points, which still bound the body."""
        turns = Rotation.from_quat(self.poses[..., 3:].reshape(-1, 4)).as_matrix()
        turns, points = turns.reshape(len(self.poses), -1, 3, 3), []
        for index, link in enumerate(mechanics(self.creature).links):
            reach = link.beam_axes[:, :, 0] * link.beam_half_extents[:, :1]
            ends = np.vstack([link.beam_centers - reach, link.beam_centers + reach]) - link.center
            points.append(ends @ turns[:, index].mT + self.poses[:, index, None, :3])
        return np.concatenate(points, axis=1)

    def _marks(self, grid: Grid, camera: Camera) -> list[Shape]:
        """The distances in view, each beside the place where the body crosses its line."""
        along, aside = ((self.centres_m[:, :2] - grid.origin) @ grid.axes().T).T
        here = (np.asarray(camera.target)[:2] - grid.origin) @ grid.axes()[0]
        first, last = (here + np.array([-1.5, 1.5]) * camera.distance) / grid.spacing_m
        size_m, marks = min(0.03 * camera.distance, 0.25 * grid.spacing_m), []
        for line in range(max(math.ceil(first), 0), math.floor(last) + 1):
            if (line, size_m) not in self._painted:
                crossing = np.abs(along - line * grid.spacing_m).argmin()
                beside = aside[crossing] - self._half_width_m - 2 * size_m
                self._painted[line, size_m] = distance_mark(
                    grid, line, beside, size_m, self.terrain
                )
            marks.append(self._painted[line, size_m])
        return marks

    @cached_property
    def _painted(self) -> dict[tuple[int, float], Shape]:
        return {}

    @cached_property
    def _rest(self) -> list[Shape]:
        return link_shapes(self.creature)

    @cached_property
    def _width_m(self) -> float:
        return drawn_width_m(self.creature)

    @cached_property
    def _half_width_m(self) -> float:
        offsets = (self.outlines - self.centres_m[:, None])[..., :2] @ self.grid.axes()[1]
        return float(np.median(-offsets.min(axis=1)))

    @cached_property
    def _tracking(self) -> tuple[Array, Array, float]:
        """A smooth path of the body's middle, the body as a camera on it sees it, and its yaw."""
        points = self.outlines
        track = smoothed((points.min(axis=1) + points.max(axis=1)) / 2)
        if self.terrain.name in ("flat", "rough"):
            track[:, 2] = track[:, 2].mean()
        # A body may start on end and topple, which is not worth a distant camera.
        scored = slice(SETTLE_TICKS * (len(points) > SETTLE_TICKS + 3), None, 3)
        offsets = points[scored] - track[scored, None]
        # Of the views in which it walks to the right, take the one that shows most of its width.
        # Legs in pairs are seen from a little ahead, where neither side hides the other.
        angles = [32] if any(link_sides(self.creature)) else [25, -25, 55, -55]
        yaws = self.grid.heading_deg + np.array(angles)
        views = [(offsets @ Camera((0, 0, 0), 1, yaw, _PITCH_DEG).axes().T, yaw) for yaw in yaws]
        return track, *max(views, key=lambda view: view[0][..., 0].std())


def clock(tick: int) -> str:
    """The scored time at a tick, as a caption."""
    return f"{(tick - SETTLE_TICKS) / CONTROL_HZ:.1f} s" if tick >= SETTLE_TICKS else "Settling"


def smoothed(path: Array) -> Array:
    """Take the strides out of a path with a row for each tick, without slowing its ends."""
    pad = 2 * CONTROL_HZ
    padded = np.pad(path, ((pad, pad), (0, 0)), "reflect", reflect_type="odd")
    return gaussian_filter1d(padded, 0.7 * CONTROL_HZ, axis=0)[pad:-pad]


def film(
    recordings: Sequence[Recording],
    size: tuple[int, int],
    labels: Sequence[str] = (),
    columns: int = 1,
    stride: int = 1,
    first_tick: int = 0,
) -> Iterator[NDArray[np.uint8]]:
    """Draw every `stride`th tick of recordings, in a grid of views of this size."""
    views = list(zip(recordings, labels or [""] * len(recordings), strict=True))

    def draw(tick: int) -> NDArray[np.uint8]:
        frames = [view.frame(tick, size, label) for view, label in views]
        return frames[0] if len(frames) == columns == 1 else tile(frames, columns, gap=4)

    end = max(first_tick + 1, *(len(recording.poses) for recording in recordings))
    return drawn(draw, range(first_tick, end, stride))


def drawn(draw: Callable[[int], NDArray[np.uint8]], ticks: range) -> Iterator[NDArray[np.uint8]]:
    """Draw ticks in order, on every core. The first is drawn alone, to fill the caches."""
    yield draw(ticks[0])
    threads = min(os.cpu_count() or 1, 8)
    with ThreadPoolExecutor(threads) as pool:
        for first in range(1, len(ticks), 4 * threads):
            yield from pool.map(draw, ticks[first : first + 4 * threads])


def save_film(
    path: Path,
    recordings: Sequence[Recording],
    labels: Sequence[str] = (),
    columns: int = 1,
    width: int = 1280,
) -> None:
    """Film recordings side by side, at a size that suits the file's format."""
    small = path.suffix.lower() == ".gif"
    width = (560 if small else width) if columns == 1 else (720 if small else 1440) // columns
    size = (width, width * 9 // 32 * 2 if columns == 1 else width * 3 // 8 * 2)
    stride = 2 if small else 1
    with replacing(path) as scratch:
        write_video(scratch, film(recordings, size, labels, columns, stride), CONTROL_HZ / stride)
