"""What an ensemble is given and what it measures, in any engine."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from lindenform.sim.engines.batch.layout import LINK_SAMPLE_ROWS, Indices, Table
from lindenform.sim.engines.simulation import Scene
from lindenform.sim.engines.terrain import Terrain

# The columns of `Readings.base`: its velocity and spin in the world's axes, how fast its contacts
# slide, and the least gap between its parts.
VELOCITY, SPIN, SLIP, GAP, BASE_COLUMNS = 0, 3, 6, 7, 8


class Readings(NamedTuple):
    """The state of N simulations after a tick.

    Attributes:
        links: (N, L, 11) For each link, the columns of a sample in `batch.layout`. A joint's speed
            and torque are means over the tick.
        base: (N, 8) The rest.
    """

    links: Table
    base: Table

    @classmethod
    def blank(cls, count: int, links: int) -> "Readings":
        """Zeros for so many simulations, of at most so many links."""
        shapes = (count, links, LINK_SAMPLE_ROWS), (count, BASE_COLUMNS)
        return cls(*(np.zeros(shape, np.float32) for shape in shapes))


class Starts(NamedTuple):
    """Simulations that are to start again, at rest.

    Attributes:
        slots: (M,) Which.
        bodies: (M,) The number of each one's scene.
        grounds: (M,) The number of its ground.
        lifts_m: (M,) How far above its rest pose it is, as `lift_m` and the drop give it.
        friction: (M,) What the ground's friction is multiplied by.
        mass: (M,) Likewise the body's mass.
        strengths: (M, J) Likewise each servo's torque.
    """

    slots: Indices
    bodies: Indices
    grounds: Indices
    lifts_m: NDArray[np.floating]
    friction: NDArray[np.floating]
    mass: NDArray[np.floating]
    strengths: NDArray[np.floating]


class Ensemble(Protocol):
    """A fixed number of slots, each of which simulates one of several scenes."""

    def __init__(
        self, scenes: Sequence[Scene], grounds: Sequence[Terrain], count: int, duties: bool
    ) -> None:
        """The scenes differ only in their bodies, and the grounds only in their heights.

        With `duties`, an action is a share of each motor's full voltage, and else its target.
        """

    def start(self, starts: Starts) -> None:
        """Stand bodies in some of the slots."""

    def step(self, actions: Table, pushes_n: Table, readings: Readings) -> None:
        """Simulate a tick, under (N, J) actions and (N, 2) level forces on the bases."""
