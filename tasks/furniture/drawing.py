"""Drawings of furniture as SVG: three dimensioned views, an exploded view, and each part."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from scipy.spatial import ConvexHull

from lindenform.structures.furniture.joinery import TOP, Joint
from lindenform.structures.furniture.pieces import AROUND, TOUCH_MM, Floats
from lindenform.structures.furniture.workshop import PartKind, Workshop, side_word
from lindenform.tasks.reports.plots import svg
from lindenform.tasks.table.drawing_sheet import INK, TOP_COLOR, WOOD, Sheet

# Between one line of dimensions and the next, as a share of the whole drawing's width.
_LEADING = 0.03
_TENON, _MORTISE = "#d9b382", "#7a5230"
# The rows point right, up, and towards the viewer, who is at the front right and a little above.
_VIEW = np.array([(0.866, 0.5, 0), (-0.211, 0.366, 0.906), (0.453, -0.785, 0.423)])
# How far the parts of an exploded view move, as a share of their distance from the middle.
_SPREAD = np.array([0.45, 0.8, 0.6])


def _canvas(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(10, 10 * min(height / width, 3)))
    axes = figure.add_axes((0.01, 0.01, 0.98, 0.98), aspect="equal")
    axes.set_axis_off()
    return figure, axes


def _outline(axes: Axes, flat: Floats, color: str, **style: Any) -> None:
    hull = ConvexHull(flat, qhull_options="QJ").vertices
    axes.add_patch(Polygon(flat[hull], fc=color, ec=INK, **{"lw": 0.6, **style}))


def three_views(shop: Workshop, knee_room_mm: tuple[float, float, float] = (0, 0, 0)) -> str:
    """Draw a table from the front, from the end and from below, with any knee room dashed."""
    layout, top = shop.joinery.layout, shop.joinery.furniture.top
    width, depth, height, *_ = top
    gap = _LEADING * (width + depth)
    figure, axes = _canvas(width + depth + 11 * gap, height + depth + 10 * gap)
    sheet = Sheet(axes, [top.corners(), *layout.corners.reshape(-1, 8, 3)], gap, shop.size)
    end_x, below_y = (width + depth) / 2 + 5 * gap, -depth / 2 - 5 * gap
    sheet.view("Front", (0, 2, 1), (0, 0))
    sheet.view("End", (1, 2, 0), (end_x, 0))
    sheet.view("From below", (0, 1, 2), (0, below_y))

    for axis, side, middle in ((0, width, 0.0), (1, depth, end_x)):
        edges = np.array([-side / 2, side / 2])
        sheet.chain(middle + np.r_[edges, layout.ends[layout.on_floor][:, axis]], 0, -gap)
        sheet.chain(middle + edges, height, height + gap)
    is_level = np.abs(layout.axes[:, 0, 2]) < TOUCH_MM
    lower = layout.ends[is_level & ~layout.under_top, 0, 2]
    sheet.chain([0, *lower, top.underside, height], -width / 2, -width / 2 - gap, True)
    sheet.chain([0, height], -width / 2, -width / 2 - 2 * gap, True)
    rails, runs = layout.ends[layout.under_top, 0], np.abs(layout.axes[layout.under_top, 0])
    bottom = below_y - depth / 2
    sheet.chain([-width / 2, width / 2, *rails[runs[:, 0] < 1e-6, 0]], bottom, bottom - gap)
    along = below_y + np.r_[-depth / 2, depth / 2, rails[runs[:, 1] < 1e-6, 1]]
    sheet.chain(along, -width / 2, -width / 2 - gap, True)

    notes = [f"Sizes are in {shop.unit_name},", "to the middle of each piece."]
    if min(knee_room_mm):
        notes += ["", f"Dashed: knee room, {shop.size(*knee_room_mm)}."]
        sheet.knee_room(knee_room_mm, end_x - depth / 2, bottom)
    axes.text(end_x, below_y, "\n".join(notes), ha="center", va="center", size=9, color=INK)
    axes.set_xlim(-width / 2 - 3.5 * gap, end_x + depth / 2 + 2.5 * gap)
    axes.set_ylim(bottom - 3 * gap, height + 2.5 * gap)
    return svg(figure)


def exploded_view(shop: Workshop) -> str:
    """Draw the parts pulled apart, with their tenons and mortises, and letter them."""
    layout, top = shop.joinery.layout, shop.joinery.furniture.top
    shifts = (layout.ends.mean(axis=1) - (0, 0, top.height / 2)) * _SPREAD
    for lap in (joint for joint in shop.joinery.joints if joint.kind == "lap"):
        shifts[[lap.piece, lap.host]] += np.outer((-2, 2), lap.across * lap.axes[2])
    # The top rises until it hides none of the frame.
    lift = (0, 0, top.height / 2 * _SPREAD[2] + 0.47 * top.depth + 0.2 * top.width)
    shifts = np.vstack([shifts, lift])
    solids = [(piece, rings + shifts[piece]) for piece, rings in enumerate(layout.corners)]
    solids.append((TOP, top.corners().reshape(2, -1, 3) + lift))
    bodies = len(solids)
    for joint in (joint for joint in shop.joinery.joints if joint.kind == "tenon"):
        solids.append((joint.piece, _rings(joint) + shifts[joint.piece]))
    seen = np.vstack([rings.reshape(-1, 3) for _, rings in solids]) @ _VIEW[:2].T
    (left, low), (right, high) = seen.min(axis=0), seen.max(axis=0)
    margin = (right - left) / 25
    figure, axes = _canvas(right - left + 2 * margin, high - low + 2 * margin)
    axes.set(xlim=(left - margin, right + margin), ylim=(low - margin, high + margin))
    for at in _far_to_near([rings for _, rings in solids]):
        piece, rings = solids[at]
        _prism(axes, rings, _TENON if at >= bodies else TOP_COLOR if piece == TOP else WOOD)
        for joint in shop.joints_of(piece) if at < bodies else ():
            if joint.kind == "lap":
                face, floor = _lap_corners(shop, joint, piece)
                if (face[0] - floor[0]) @ _VIEW[2] > 0:
                    _outline(axes, (face + shifts[piece]) @ _VIEW[:2].T, _MORTISE, lw=0.3)
            if joint.host == piece and joint.kind == "tenon" and joint.axes[0] @ _VIEW[2] < 0:
                _outline(axes, (_rings(joint)[0] + shifts[piece]) @ _VIEW[:2].T, _MORTISE, lw=0.3)
    marks = [("A", top.corners().mean(axis=0) + lift)]
    for kind in shop.kinds:
        marks += [(kind.letter, (0.4, 0.6) @ layout.ends[at] + shifts[at]) for at in kind.pieces]
    ring = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": INK, "lw": 0.5}
    for letter, place in marks:
        x, y = _VIEW[:2] @ place
        axes.text(x, y, letter, ha="center", va="center", size=8, color=INK, bbox=ring)
    return svg(figure)


def _rings(joint: Joint) -> Floats:
    return joint.corners().reshape(2, 4, 3)[:, [0, 1, 3, 2]]


def _lap_corners(shop: Workshop, lap: Joint, piece: int) -> Floats:
    """The corners of what a lap takes from one of its pieces: on its face, then at its floor."""
    runs = shop.joinery.layout.axes[[lap.piece, lap.host], 0]
    sine = np.linalg.norm(np.cross(*runs))
    floor = lap.root + (AROUND * (lap.size[0], lap.size[1] / sine)) @ runs
    return np.array([floor + lap.axes[2] * lap.size[2] * (1 if piece == lap.piece else -1), floor])


def _faces(rings: Floats) -> list[Floats]:
    sides = zip(*rings, *np.roll(rings, -1, axis=1)[::-1], strict=True)
    return [*rings, *map(np.array, sides)]


def _outwards(rings: Floats) -> Floats:
    faces = _faces(rings)
    normals = np.array([np.cross(face[1] - face[0], face[-1] - face[0]) for face in faces])
    signs = np.sign(
        [n @ (face[0] - rings.mean(axis=(0, 1))) for n, face in zip(normals, faces, strict=True)]
    )
    return normals * (signs / np.linalg.norm(normals, axis=1))[:, None]


def _prism(axes: Axes, rings: Floats, color: str) -> None:
    _outline(axes, rings.reshape(-1, 3) @ _VIEW[:2].T, color)
    # The facets of a round edge are not drawn.
    faces = _faces(rings)[: None if rings.shape[1] == 4 else 2]
    for face, normal in zip(faces, _outwards(rings), strict=False):
        if normal @ _VIEW[2] > 0:
            shade = (0, 0, 0, 0.12 * (1 - abs(normal[2])) * (1 + abs(normal[0])))
            axes.add_patch(Polygon(face @ _VIEW[:2].T, fc=shade, ec=INK, lw=0.4))


def _far_to_near(solids: list[Floats]) -> list[int]:
    """Order convex solids for painting, by the faces that part each pair."""
    points = [rings.reshape(-1, 3) for rings in solids]
    flat = [corners @ _VIEW[:2].T for corners in points]
    lows, highs = (np.array([end(seen, axis=0) for seen in flat]) for end in (np.min, np.max))
    behind: list[set[int]] = [set() for _ in solids]
    for one, rings in enumerate(solids):
        normals = _outwards(rings)
        reach, facing = (points[one] @ normals.T).max(axis=0), normals @ _VIEW[2] > 0
        for other in np.flatnonzero(((lows[one] < highs) & (lows < highs[one])).all(axis=1)):
            ways = facing[(points[other] @ normals.T).min(axis=0) > reach - TOUCH_MM]
            # Faces that disagree show that neither hides the other.
            if len(ways) and ways.all() == ways.any():
                near, far = (other, one) if ways[0] else (one, other)
                behind[near].add(int(far))
    left = sorted(range(len(solids)), key=lambda at: points[at].mean(axis=0) @ _VIEW[2])
    order: list[int] = []
    while left:
        order.append(drawn := min(left, key=lambda at: len(behind[at])))
        left.remove(drawn)
        for hidden in behind:
            hidden.discard(drawn)
    return order


def part_drawings(shop: Workshop) -> str:
    """Draw each part from two sides, all at one scale, with what is cut in it."""
    longest = max(kind.length for kind in shop.kinds)
    gap, layout = longest / 45, shop.joinery.layout
    heights = [layout.sections[kind.pieces[0]].sum() + 4.5 * gap for kind in shop.kinds]
    figure, axes = _canvas(longest + 8 * gap, sum(heights))
    y = 0.0
    for kind, height in zip(shop.kinds, heights, strict=True):
        size = shop.size(kind.length, *sorted(layout.sections[kind.pieces[0]], reverse=True))
        first, last = (word for word, _ in shop.end_cuts(kind))
        title = f"{kind.label}, {len(kind.pieces)} of {size}, from its {first} end to its {last}"
        axes.text(0, y - gap, title, size=9, color=INK)
        below = y - 1.7 * gap
        for side in (1, 2):
            across = layout.sections[kind.pieces[0], side - 1]
            face = _part_view(axes, shop, kind, side, below - across / 2)
            axes.text(-gap / 2, below - across / 2, f"{face} face", ha="right", va="center", size=7)
            below -= across + gap
        y -= height
    axes.set(xlim=(-6 * gap, longest + 2 * gap), ylim=(y, 0))
    return svg(figure)


def _part_view(axes: Axes, shop: Workshop, kind: PartKind, side: int, y: float) -> str:
    """Draw a part as seen from the side that has more mortises, and name that face."""
    piece, towards = kind.pieces[0], kind.axes[3 - side]
    joints = shop.joints_of(piece)
    if sum(joint.axes[0] @ towards for joint in joints if joint.host == piece) > 0.5:
        towards = -towards
    view = np.array([kind.axes[0], np.cross(towards, kind.axes[0])])

    def flat(points: Floats) -> Floats:
        return (points.reshape(-1, 3) - kind.origin) @ view.T + (0, y)

    _outline(axes, flat(shop.joinery.layout.corners[piece]), WOOD)
    for joint in joints:
        if joint.kind == "lap":
            _outline(axes, flat(_lap_corners(shop, joint, piece)), "none", ls="--", lw=0.4)
        elif joint.piece == piece and joint.kind == "tenon":
            _outline(axes, flat(joint.corners()), _TENON)
        elif joint.host == piece:
            is_open = joint.kind == "tenon" and joint.axes[0] @ towards < -0.5
            style = {"lw": 0.4, "ls": "-" if is_open else "--"}
            _outline(axes, flat(joint.corners()), _MORTISE if is_open else "none", **style)
    return side_word(towards)
