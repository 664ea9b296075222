"""A dimensioned drawing of furniture: from the front, from the end and from below."""

import numpy as np
from matplotlib.figure import Figure

from lindenform.structures.furniture.legacy.frame import TOUCH_MM, Frame
from lindenform.tasks.reports.plots import svg
from lindenform.tasks.table.drawing_sheet import INK, Sheet

# Between one line of dimensions and the next, as a share of the whole drawing's width.
_LEADING = 0.03


def drawing(frame: Frame, knee_room_mm: tuple[float, float, float] = (0, 0, 0)) -> str:
    """Draw a table as SVG, with any knee room dashed."""
    (width, depth, height, _), pieces = frame.top, frame.pieces
    gap = _LEADING * (width + depth)
    figure = Figure(figsize=(10, 10 * (height + depth + 10 * gap) / (width + depth + 11 * gap)))
    axes = figure.add_axes((0.01, 0.01, 0.98, 0.98), aspect="equal")
    axes.set_axis_off()
    sheet = Sheet(axes, frame.solids(), gap, lambda mm: f"{round(mm, 1):g}")
    end_x, below_y = (width + depth) / 2 + 5 * gap, -depth / 2 - 5 * gap
    sheet.view("Front", (0, 2, 1), (0, 0))
    sheet.view("End", (1, 2, 0), (end_x, 0))
    sheet.view("From below", (0, 1, 2), (0, below_y))

    ends = np.reshape([(*p[1:4], *p[4:7]) for p in pieces], (-1, 3))
    feet, heads = ends[ends[:, 2] < TOUCH_MM], ends[ends[:, 2] > frame.top.underside - TOUCH_MM]
    for axis, side, middle in ((0, width, 0.0), (1, depth, end_x)):
        edges = [-side / 2, side / 2]
        sheet.chain(middle + np.r_[edges, feet[:, axis]], 0, -gap)
        sheet.chain(middle + np.r_[edges, heads[:, axis]], height, height + gap)
        sheet.chain(middle + np.array(edges), height, height + 2 * gap)
    joints = [z for z in ends[:, 2] if gap < z < frame.top.underside - 2 * gap]
    sheet.chain([0, *joints, frame.top.underside, height], -width / 2, -width / 2 - gap, True)
    sheet.chain([0, height], -width / 2, -width / 2 - 2 * gap, True)
    rails = [p for p in pieces if p.z == p.z2 and p.z + p.deep > frame.top.underside]
    across, along = [p.x for p in rails if p.x == p.x2], [p.y for p in rails if p.y == p.y2]
    bottom = below_y - depth / 2
    sheet.chain([-width / 2, width / 2, *across], bottom, bottom - gap)
    sheet.chain(below_y + np.r_[-depth / 2, depth / 2, along], -width / 2, -width / 2 - gap, True)

    notes = ["Sizes are in millimetres,", "to the middle of each piece."]
    if min(knee_room_mm):
        wide, deep, high = knee_room_mm
        notes += ["", f"Dashed: knee room, {wide:g} × {deep:g} × {high:g}."]
        sheet.knee_room(knee_room_mm, end_x - depth / 2, bottom)
    axes.text(end_x, below_y, "\n".join(notes), ha="center", va="center", size=9, color=INK)
    axes.set_xlim(-width / 2 - 3.5 * gap, end_x + depth / 2 + 2.5 * gap)
    axes.set_ylim(bottom - 3 * gap, height + 3.5 * gap)
    return svg(figure)
