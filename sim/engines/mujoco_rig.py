"""A creature in MuJoCo, loaded from its exported MJCF, for the audit in a second engine."""

import copy
import math
from collections.abc import Sequence
from typing import Any, Self
from xml.etree.ElementTree import Element, tostring

import mujoco
import numpy as np
from numpy.typing import NDArray

from lindenform.creatures.body import SERVO_GAIN_HZ, Creature
from lindenform.creatures.markup import add
from lindenform.creatures.mechanics import mechanics
from lindenform.creatures.mjcf import STEP_RATE_HZ, mjcf_tree
from lindenform.sim.engines.actuators import efforts_given, own_actuators
from lindenform.sim.engines.rig import ActuatorModel
from lindenform.sim.engines.terrain import Terrain, make_terrain

Array = NDArray[np.float64]

_BLOWN_UP = int(mujoco.mjtWarning.mjWARN_BADQACC)


class MujocoRig:
    """A `Rig` on MuJoCo.

    The stiff servos chatter at a coarse step, so each step is cut into several of the model's own.
    """

    def __init__(
        self,
        creature: Creature,
        rate_hz: int,
        self_collision: bool = False,
        actuators: ActuatorModel | None = None,
        terrain: Terrain | None = None,
    ) -> None:
        terrain = terrain or make_terrain("flat")
        self._actuators = actuators or own_actuators(creature)
        self.motor_log: list[tuple[Sequence[float], Sequence[float]]] | None = None
        tree = mjcf_tree(creature, "creature", self_collision, "servo")
        self.model = self._compile(_with_ground(tree, terrain), rate_hz)
        self.data = mujoco.MjData(self.model)
        if terrain.heights is not None:
            self.model.hfield_data = terrain.heights.ravel() / _top_m(terrain.heights)
        if terrain.name != "flat":
            corners = np.vstack([link.corners for link in mechanics(creature).links])
            self.data.qpos[2] += terrain.clearance(corners) + 0.002
        self._geom_bodies = self.model.geom_bodyid.tolist()
        mujoco.mj_forward(self.model, self.data)
        self._take_views()

    def _take_views(self) -> None:
        """Keep views of the arrays that never move, since asking MuJoCo for one is slow."""
        data = self.data
        self._blow_ups, self._motions = data.warning.number, data.cvel
        self._base_center, self._center = data.xipos[1], data.subtree_com[1]
        self._base_turn, self._centers = data.xmat[1].reshape(3, 3), data.xipos[1:]
        self._joints = data.qpos[7:], data.qvel[6:]

    def _compile(self, tree: Element, rate_hz: int) -> Any:
        model = mujoco.MjModel.from_xml_string(tostring(tree, "unicode"))
        model.actuator_forcerange = np.outer(self._actuators.peak_efforts, (-1, 1))
        self._substeps = math.ceil(STEP_RATE_HZ / rate_hz)
        model.opt.timestep = 1 / (rate_hz * self._substeps)
        return model

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = copy.copy(self)
        twin.model, twin.data = copy.copy(self.model), copy.copy(self.data)
        twin.motor_log = copy.deepcopy(self.motor_log, memo)
        twin._take_views()
        return twin

    def drive(self, targets: Sequence[float], velocities: Sequence[float], steps: int) -> None:
        self.data.ctrl = SERVO_GAIN_HZ * np.array(targets) + velocities
        model, data, log = self.model, self.data, self.motor_log
        if log is None and not model.dof_damping.any() and not self._actuators.depends_on_speed:
            mujoco.mj_step(model, data, steps * self._substeps)
            return
        for _ in range(steps):
            speeds = data.qvel[6:].tolist()
            # The model's damping is part of the motor, so the actuator's range makes up for it.
            back_emf = model.dof_damping[6:] * speeds
            model.actuator_forcerange = (self._actuators.effort_ranges(speeds) + back_emf).T
            mujoco.mj_step(model, data, self._substeps)
            if log is not None:
                log.append((speeds, (data.actuator_force - back_emf).tolist()))

    def push(self, shares: Sequence[float], steps: int) -> None:
        model, data = self.model, self.data
        for _ in range(steps):
            speeds = data.qvel[6:].tolist()
            given = efforts_given(self._actuators, shares, speeds)
            model.actuator_forcerange = (given + model.dof_damping[6:] * speeds)[:, None]
            mujoco.mj_step(model, data, self._substeps)
            if self.motor_log is not None:
                self.motor_log.append((speeds, given))
        model.actuator_forcerange = np.outer(self._actuators.peak_efforts, (-1, 1))

    def poses(self) -> Array:
        return np.hstack([self.centers(), np.roll(self.data.xquat[1:], -1, axis=1)])

    def centers(self) -> Array:
        return self._centers.copy()

    def base_turn(self) -> Array:
        return self._base_turn.copy()

    def base_level(self) -> float:
        return self._base_turn.item(8)

    def base_velocity(self) -> tuple[Sequence[float], Sequence[float]]:
        motion = self._motions[1].tolist()
        velocity = _velocity_at(self._base_center.tolist(), self._center.tolist(), motion)
        # MuJoCo answers a blow-up by starting again from rest, which must not pass for a walk.
        return velocity, [math.nan] * 3 if self._blow_ups[_BLOWN_UP] else motion[:3]

    def footing(self) -> tuple[float, int]:
        slip, loads = self.ground_loads()
        return slip, len(loads)

    def ground_loads(self) -> tuple[float, dict[int, float]]:
        data, bodies = self.data, self._geom_bodies
        contact, forces = data.contact, data.efc_force
        motions, center = self._motions, self._center.tolist()
        loads: dict[int, float] = {}
        load = slip = 0.0
        rows = zip(
            contact.geom.tolist(), contact.efc_address.tolist(), contact.pos.tolist(), strict=True
        )
        # With an elliptic cone, a contact's first row is its normal force.
        for (first, second), row, point in rows:
            one, other = bodies[first], bodies[second]
            if row >= 0 and not (one and other) and (force := forces.item(row)) > 0:
                x, y, _ = _velocity_at(point, center, motions[one + other].tolist())
                slip, load = slip + force * math.hypot(x, y), load + force
                loads[one + other - 1] = loads.get(one + other - 1, 0.0) + force
        return slip / load if load else 0.0, loads

    def joint_states(self) -> Array:
        return np.array(self._joints)

    def touching(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(self.model.nbody - 1), list(self.ground_loads()[1]))


def _velocity_at(point: list[float], center: list[float], motion: list[float]) -> list[float]:
    """The velocity of a point on a link, whose motion MuJoCo gives about the creature's centre."""
    wx, wy, wz, vx, vy, vz = motion
    x, y, z = point[0] - center[0], point[1] - center[1], point[2] - center[2]
    return [vx + wy * z - wz * y, vy + wz * x - wx * z, vz + wx * y - wy * x]


def _top_m(heights: Array) -> float:
    return max(float(heights.max()), 1e-6)


def _with_ground(tree: Element, terrain: Terrain) -> Element:
    (world,) = tree.findall("worldbody")
    for center, axes, half in terrain.boxes:
        add(world, "geom", type="box", pos=center, xyaxes=axes.T[:2], size=half)
    if terrain.heights is not None:
        rows, columns = terrain.heights.shape
        size = (*(np.array([columns, rows]) - 1) * terrain.cell_m / 2, _top_m(terrain.heights), 1)
        add(add(tree, "asset"), "hfield", name="ground", nrow=rows, ncol=columns, size=size)
        add(world, "geom", type="hfield", hfield="ground")
    return tree
