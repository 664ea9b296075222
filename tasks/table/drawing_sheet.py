"""Orthographic views of a table, with chains of dimensions."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle
from scipy.spatial import ConvexHull

INK, WOOD, TOP_COLOR, KNEES = "#1c2430", "#f0dcc0", "#faf3e8", "#0072b2"


class Sheet:
    """Draws convex solids, the top first, and dimensions that stand `gap` apart."""

    def __init__(
        self, axes: Axes, solids: list[np.ndarray], gap: float, write: Callable[[float], str]
    ) -> None:
        self._axes, self._solids, self._gap, self._write = axes, solids, gap, write

    def view(self, title: str, order: tuple[int, int, int], origin: tuple[float, float]) -> None:
        """Draw the solids from the farthest to the nearest: right, up and away are `order`."""
        seen = [corners[:, order] for corners in self._solids]
        for at in sorted(range(len(seen)), key=lambda at: -round(seen[at][:, 2].min(), 2)):
            flat = seen[at][:, :2] + origin
            outline = flat[ConvexHull(flat).vertices]
            self._axes.add_patch(Polygon(outline, fc=WOOD if at else TOP_COLOR, ec=INK, lw=0.6))
        low = origin[1] + min(corners[:, 1].min() for corners in seen) - 2.2 * self._gap
        self._axes.text(origin[0], low, title, ha="center", va="center", size=10, color=INK)

    def knee_room(self, room: tuple[float, float, float], end_x: float, bottom: float) -> None:
        """Dash it in each view. It starts at x = `end_x` in the end's, and y = `bottom` below."""
        wide, deep, high = room
        for corner, size in (
            ((-wide / 2, 0), (wide, high)),
            ((end_x, 0), (deep, high)),
            ((-wide / 2, bottom), (wide, deep)),
        ):
            self._axes.add_patch(Rectangle(corner, *size, fill=False, ec=KNEES, ls="--", lw=0.7))

    def chain(
        self, places: Iterable[float], edge: float, line: float, upright: bool = False
    ) -> None:
        """Mark the distances between places, on a line that stands off from the drawing's edge."""
        stops, turn = sorted({round(float(at), 1) for at in places}), -1 if upright else 1
        style: dict[str, Any] = {"color": INK, "lw": 0.35}
        self._axes.plot(
            *(stops, [line] * len(stops))[::turn], marker=(2, 0, -45), ms=5, mew=0.7, **style
        )
        for stop in stops:
            self._axes.plot(*([stop, stop], [edge + 0.2 * (line - edge), line])[::turn], **style)
        for number, (first, last) in enumerate(pairwise(stops)):
            along, aside = (first + last) / 2, 0.28 * self._gap * (-1 if upright else 1)
            if last - first < 0.9 * self._gap:
                # Too narrow for its figure, which goes beyond the end, or across the line.
                beyond = (number == len(stops) - 2) - (number == 0)
                along += beyond * ((last - first) / 2 + 0.55 * self._gap)
                aside *= 1 if beyond else -1.2
            x, y = (along, line + aside)[::turn]
            text, angle = self._write(last - first), 90 * upright
            self._axes.text(
                x, y, text, ha="center", va="center", size=7.5, rotation=angle, color=INK
            )
