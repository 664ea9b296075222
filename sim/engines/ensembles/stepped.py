"""An ensemble in an engine that is stepped from Python: one simulation after another."""

from collections.abc import Mapping, Sequence

import numpy as np

from lindenform.creatures.controllers import CONTROL_HZ, Duties
from lindenform.creatures.morphology import Array, Morphology
from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.batch.layout import Table
from lindenform.sim.engines.ensembles.ensemble import GAP, SLIP, Readings, Starts
from lindenform.sim.engines.ensembles.gaps import GapGauge
from lindenform.sim.engines.servo_bus import ServoBus
from lindenform.sim.engines.simulation import Engine, Scene, Simulation
from lindenform.sim.engines.terrain import Terrain


class Reader:
    """Fills one slot's `Readings` from a simulation, once a tick."""

    def __init__(self, body: Morphology) -> None:
        self._gauge, self._angles = GapGauge(body), np.zeros(len(body.joints))

    def read(
        self,
        simulation: Simulation,
        loads: Mapping[int, float],
        torques: Array,
        readings: Readings,
        slot: int,
    ) -> None:
        """Read all but the slip. The links' loads and the motors' mean torques are given."""
        before, angles = self._angles, simulation.joint_states()[0]
        links, base = readings.links[slot, : len(angles) + 1], readings.base[slot]
        links[:, : at.AT_LOAD], links[:, at.AT_LOAD] = simulation.poses(), 0
        for link, load in loads.items():
            links[link, at.AT_LOAD] = load
        links[1:, at.AT_ANGLE :].T[:] = angles, (angles - before) * CONTROL_HZ, torques
        velocity, spin = simulation.base_velocity()
        base[:SLIP], base[GAP], self._angles = (*velocity, *spin), self._gauge(angles), angles


class SteppedEnsemble:
    """An `Ensemble` of any bodies. The engine comes before the protocol's arguments."""

    def __init__(
        self,
        engine: Engine,
        scenes: Sequence[Scene],
        grounds: Sequence[Terrain],
        count: int,
        duties: bool,
    ) -> None:
        self._engine, self._scenes, self._grounds, self._duties = engine, scenes, grounds, duties
        self._slots: dict[int, tuple[Simulation, ServoBus, Reader, int]] = {}

    def start(self, starts: Starts) -> None:
        for slot, body, ground, _, friction, mass, strengths in zip(*starts, strict=True):
            # The old simulation goes first, so that the new one can have its world.
            self._slots.pop(slot, None)
            own = self._scenes[body]
            built = own.body if mass == 1 else own.body.heavier(float(mass))
            scene = own._replace(terrain=self._grounds[ground], friction=own.friction * friction)
            bus = ServoBus(built, own.rate_hz, strengths[: (joints := len(built.joints))])
            simulation = self._engine(scene._replace(body=built))
            self._slots[slot] = simulation, bus, Reader(own.body), joints

    def step(self, actions: Table, pushes_n: Table, readings: Readings) -> None:
        for slot, (simulation, bus, reader, joints) in self._slots.items():
            action, push = actions[slot, :joints].astype(float), pushes_n[slot].tolist()
            sent = Duties(action) if self._duties else action
            torques = bus.drive(simulation, sent, push if any(push) else None)[1]
            readings.base[slot, SLIP], loads = simulation.ground_loads()
            reader.read(simulation, loads, torques.mean(axis=0), readings, slot)
