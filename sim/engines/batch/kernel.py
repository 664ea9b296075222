"""The compiled loop over ticks and steps."""

import zlib
from pathlib import Path
from typing import Any

import numpy as np

from lindenform.creatures import reflexes
from lindenform.sim.engines import navigator, sensors
from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.batch.algebra import load3
from lindenform.sim.engines.batch.contacts import add_contacts, correct_contacts
from lindenform.sim.engines.batch.control import set_targets
from lindenform.sim.engines.batch.dynamics import (
    accelerate,
    add_force,
    advance_base,
    fold_corrections,
    fold_links,
    set_rotation,
    update_links,
)
from lindenform.sim.engines.batch.lanes import Rows, broadcast, load, njit
from lindenform.sim.engines.batch.layout import Constants, Guidance, Model, State, Table
from lindenform.sim.engines.batch.reflexes import follow_route, plan_reflexes
from lindenform.sim.engines.batch.sampling import measure_clearance, take_sample
from lindenform.sim.engines.batch.servos import advance_joints, drive_servos

# Poses are checked for clashes at every this many ticks.
_CLEARANCE_TICKS = 2
# With more, scores rank hardly any more like PyBullet's.
_CONTACT_ITERATIONS = 3


def _compiled(source_digest: int) -> Any:
    # Numba's cache watches only this file, and the function's closure. So that holds the rest.
    @njit(error_model="numpy", _nrt=False, nogil=True, cache=True)
    def advance(
        model: Model,
        world: Constants,
        heights: Table,
        guidance: Guidance,
        state: State,
        gait: Rows,
        gains: Rows,
        noise: Rows,
        pushes: Rows,
        first_tick: int,
        sent: np.ndarray,
        samples: Rows,
    ) -> int:
        """Simulate a tick for each row of `sent`, and take a sample after each.

        Args:
            model: The body.
            world: The servo, the step and gravity.
            heights: The ground.
            guidance: The routes, and the sensors.
            state: The trials, which are changed.
            gait: As for `set_targets`.
            gains: As for `plan_reflexes`. With no rows, the oscillators are open loop.
            noise: As for `set_targets`.
            pushes: (ticks, 2) A level force on the base: along the commanded way, and to its left.
            first_tick: How many ticks have been made.
            sent: (ticks, steps) When, in ticks, the target of each step was sent.
            samples: (ticks, rows) What is measured.
        """
        links, trial, o = state.links, state.trial, broadcast(0)
        ticks, steps = sent.shape
        set_rotation(links, 0, load3(links, at.QUATERNION), load(links, at.QUATERNION + 3))
        for count in range(ticks * steps + 1):
            tick, step = divmod(count, steps)
            update_links(
                model.links, model.parents, links, load(trial, at.MASS_SCALE), world.gravity
            )
            if step == 0:
                if tick:
                    take_sample(model, world, state, steps, samples[tick - 1])
                    if guidance.routes.shape[1]:
                        follow_route(guidance, trial, samples[tick - 1], first_tick + tick)
                if tick == ticks:
                    break
                if (first_tick + tick) % _CLEARANCE_TICKS == 0:
                    measure_clearance(model, state)
                coming = first_tick + tick + 1
                if len(gains):
                    plan_reflexes(guidance, world, state, gait, gains, coming)
                set_targets(model.links, links, gait, noise, coming, len(gains) > 0)
            along, aside = load(pushes, 2 * tick), load(pushes, 2 * tick + 1)
            x, y = load(trial, at.WAY), load(trial, at.WAY + 1)
            add_force(links, at.FORCE, (o, o, o), (along * x - aside * y, along * y + aside * x, o))
            drive_servos(model.links, world, links, load(trial, at.GAIN), sent[tick, step])
            add_contacts(model, world, heights, state)
            fold_links(model.parents, links)
            for iteration in range(_CONTACT_ITERATIONS):
                if iteration:
                    correct_contacts(model, world, state)
                    fold_corrections(model.parents, links)
                accelerate(model.parents, links)
            advance_joints(len(model.parents), world, links)
            advance_base(links, trial, world.step_s)
        return source_digest

    return advance


_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_SOURCES += [Path(module.__file__ or "") for module in (reflexes, navigator, sensors)]
SOURCE_DIGEST = zlib.crc32(b"".join(path.read_bytes() for path in _SOURCES))
advance = _compiled(SOURCE_DIGEST)
