"""A body's evolved controller as a policy."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from lindenform.creatures.controllers import Duties, Reading
from lindenform.creatures.morphology import Array
from lindenform.envs.benchmark import rules, senses
from lindenform.envs.benchmark.episodes import Episodes
from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.ensembles.ensemble import SPIN, VELOCITY
from lindenform.sim.engines.sensors import SensorModel

# Reflexes are told a share of their full speed, which is taken to be this.
_FULL_SPEED_M_S = 1.0


class EvolvedPolicy:
    """Gives the action for the first of some episodes. It is the controller's `Sensors`."""

    def __init__(self, episodes: Episodes) -> None:
        robot, self._episodes = episodes.setup.bodies[0].robot, episodes
        self._controller, self._body = robot.controller(), robot.body
        self._controller.reset()
        seed, noise_rad = int(episodes.slots.episodes["seed"][0]), episodes.setup.walk.noise_rad
        self._sensors = SensorModel(len(robot.body.joints), noise_rad, seed)
        self._action, self.tick = np.zeros(episodes.setup.width, np.float32), -1

    def __call__(self) -> NDArray[np.float32]:
        # A controller has a memory, so it is asked once a tick.
        if self.tick != (tick := int(self._episodes.slots.episodes["tick"][0])):
            self.tick, links = tick, self._episodes.tables.links[0, 1:]
            targets = self._controller.act(self)
            assert not isinstance(targets, Duties)
            self._action[: len(links)] = ((targets - links["middle"]) / links["half"]).clip(-1, 1)
        return self._action.copy()

    def reading(self) -> Reading:
        seen, units = self._episodes.observed()[0], self._episodes.tables.links["unit"][0, 1:]
        way = seen[senses.GOAL : senses.GOAL + 3] / max(seen[senses.WANTED], 1e-9)
        loads = self._links[1:, at.AT_TORQUE] * units / self._body.servo.stall_nm
        joints = np.column_stack([self.joint_states()[0] / units, loads])
        read = self._sensors.read(np.concatenate([seen[:3], seen[6:9], way, joints.ravel()]))
        (up, spin, way), (angles, loads) = read[:9].reshape(3, 3), read[9:].reshape(-1, 2).T
        is_told = self._episodes.rules.goal == rules.VELOCITY
        speed = min(seen[senses.WANTED] / _FULL_SPEED_M_S, 1.0) if is_told else 1.0
        return Reading(up, spin, way, float(speed), angles * units, loads)

    def joint_states(self) -> Array:
        return self._links[1:, [at.AT_ANGLE, at.AT_SPEED]].T.astype(float)

    def base_rotation(self) -> Array:
        return Rotation.from_quat(self._links[0, 3:7]).as_matrix()

    def base_velocity(self) -> tuple[Sequence[float], Sequence[float]]:
        base = self._episodes.slots.readings.base[0].tolist()
        return base[VELOCITY : VELOCITY + 3], base[SPIN : SPIN + 3]

    def contact_forces(self) -> Mapping[int, float]:
        return {n: load for n, load in enumerate(self._links[:, at.AT_LOAD].tolist()) if load > 0}

    @property
    def _links(self) -> np.ndarray:
        return self._episodes.slots.readings.links[0, : self._body.links]
