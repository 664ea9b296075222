"""What the kernel is given: a body's constants, and the rows of each trial's state.

Spatial vectors are six rows, angular and then linear. They use the world's axes, and are taken
about the base's centre of mass, so nothing is transformed from one link to the next.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lindenform.sim.engines.batch.lanes import Rows
from lindenform.sim.engines.servo_bus import KEPT_TICKS

Table = NDArray[np.float32]
Indices = NDArray[np.int64]


def _starts(*sizes: int) -> list[int]:
    """The first row of each of several quantities, and then the number of rows."""
    return np.cumsum([0, *sizes]).tolist()


# The columns of `Model.links`, in the rest pose and from the link's own origin. The inertia about
# the centre of mass is `ISOTROPIC + P Pᵀ + Q Qᵀ`, of which only the two vectors need be rotated.
OFFSET, HINGE, CENTER, MASS, ISOTROPIC, MOMENT_P, MOMENT_Q, LOWER, UPPER, IS_TIP, LINK_COLUMNS = (
    _starts(3, 3, 3, 1, 1, 3, 3, 1, 1, 1)
)

# A link's rows of `State.links`. DRIFT is its acceleration if no joint's speed changed, and
# RESPONSE what the solution adds to that. INERTIA is the lower triangle of a 6 × 6 matrix.
QUATERNION, ROTATION, POSITION, VELOCITY, AXIS, DRIFT, INERTIA, FORCE, _DYNAMICS = _starts(
    4, 9, 3, 6, 6, 6, 21, 6
)
# Then come a CORRECTION to FORCE, and the rows of the joint that carries it. DRIVE is the torque
# before back-EMF, and COUPLING the share of an acceleration that the joint gives way to. Under
# reflexes, PLANNED is its oscillator's target, and WANTED is that with their correction. FED is a
# torque that is added to the position controller's, for torque control.
(
    RESPONSE,
    CORRECTION,
    COUPLING,
    ANGLE,
    SPEED,
    TORQUE,
    JOINT_INERTIA,
    ACCELERATION,
    STRENGTH,
    DRIVE,
    TORQUE_SUM,
    TORQUE_SQUARES,
    LAST_ANGLE,
    LOAD,
    MEAN_TORQUE,
    PLANNED,
    WANTED,
    FED,
    TARGETS,
    LINK_ROWS,
) = (_DYNAMICS + at for at in _starts(6, 6, 6, *[1] * 15, KEPT_TICKS))

# A ball's rows of `State.balls`. REACTION is the best estimate of the ground's force on it. The
# force that is applied is SOURCE less PENALTY times its velocity, and PENALTY is 0 in the air.
# DRIFTED is its velocity after a step of drift, and RISE the least speed along the normal.
ARM, NORMAL, REACTION, SOURCE, DRIFTED, RISE, PENALTY, BALL_ROWS = _starts(3, 3, 3, 3, 3, 1, 1)

# The rows of `State.trial`. The first four quantities say how a trial differs from its neighbours.
FRICTION, MASS_SCALE, GAIN, GROUND_SHIFT, PLACE, CLEARANCE, PEAK_SPIN, DRAG, WORK, _PHYSICS = (
    _starts(1, 1, 1, 2, 3, 1, 1, 1, 1)
)
# Then its navigator's: where its ROUTE starts, where its MIDDLE is, and the commanded WAY. Last
# come those of its sensors and reflexes.
ROUTE, MIDDLE, WAY, PASSED, PROGRESS, NOISE_PLACE, STARTED, TURN, PACE, LAG, TRIAL_ROWS = (
    _PHYSICS + at for at in _starts(1, 2, 2, *[1] * 7)
)

# The rows of a sample. A full one goes on with those of each link.
(
    AT_CENTER,
    AT_QUATERNION,
    AT_UPRIGHT,
    AT_CONTACTS,
    AT_DRAG,
    AT_WORK,
    AT_PROGRESS,
    AT_PASSED,
    SAMPLE_ROWS,
) = _starts(3, 4, *[1] * 6)
AT_POSE, AT_LOAD, AT_ANGLE, AT_SPEED, AT_TORQUE, LINK_SAMPLE_ROWS = _starts(7, 1, 1, 1, 1)


class Model(NamedTuple):
    """A body. A row of `capsules` is a middle, the way from there to one end, and its length."""

    links: Table
    parents: Indices
    balls: Table
    ball_links: Indices
    capsules: Table
    capsule_links: Indices
    pairs: Indices
    needed_m: Table


class Constants(NamedTuple):
    """The servo and the world, as single-precision floats. The last two are of a height field."""

    step_s: float
    gravity: float
    mass_kg: float
    ball_radius_m: float
    stall_nm: float
    damping_nm_s: float
    armature_kg_m2: float
    friction_nm: float
    backlash_rad: float
    least_level: float
    cell_m: float
    row_m: float


class Guidance(NamedTuple):
    """What trials are told and how they sense. `routes` is (N, goals, 3), and may have no goals."""

    routes: Table
    speed: float
    front_cos: float
    front_sin: float
    noise: Table
    noise_rad: float


class State(NamedTuple):
    """The state of `WIDTH` trials."""

    trial: Rows
    links: Rows
    balls: Rows
    capsules: Rows
    sensed: Rows
