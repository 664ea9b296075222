"""What a walking trial needs of a physics engine."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Rig(Protocol):
    """A creature standing in a world, with motors to drive and sensors to read."""

    def drive(self, targets: Sequence[float], velocities: Sequence[float], steps: int) -> None:
        """Set the motors' targets and advance the world."""

    def poses(self) -> Array:
        """Each link's centre of mass, then its rotation from rest as an xyzw quaternion."""

    def centers(self) -> Array:
        """The first three columns of `poses`, for much less work."""

    def base_turn(self) -> Array:
        """The base's rotation from rest, as a matrix."""

    def base_velocity(self) -> tuple[Sequence[float], Sequence[float]]:
        """The base's linear and angular velocity, in the world's frame."""

    def footing(self) -> tuple[float, int]:
        """How fast the points on the ground slide, averaged by load, and how many links touch."""

    def joint_states(self) -> Array:
        """A row of joint positions and a row of joint velocities."""

    def touching(self) -> NDArray[np.bool_]:
        """Which links press on the ground."""
