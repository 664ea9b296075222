"""A simulated table as shapes for the renderer."""

import numpy as np

from lindenform.render.scene import Shape, boxes
from lindenform.sim.engines.bullet_table import RigidTable

TABLE_COLOR = (0.90, 0.62, 0.34)
_WEIGHT_COLOR = (0.25, 0.29, 0.36)


class DrawnTable(RigidTable):
    """A rigid table that can be drawn."""

    def shapes(self) -> list[Shape]:
        """Give the table and its weights as they are now."""
        return table_shapes(self)


def table_shapes(table: RigidTable) -> list[Shape]:
    """A simulated table and its weights, where they are now."""
    centres, halves = table.specimen.boxes_m
    half = np.full(3, table.weight_half_side_m)
    weights = [boxes(at, turn, half, _WEIGHT_COLOR) for turn, at in table.weight_poses]
    return [boxes(centres, np.eye(3), halves, TABLE_COLOR).moved(*table.pose), *weights]
