"""The batch engine against `mujoco.rollout`, on one core: python benchmarks/batch_engine.py.

The bodies are `scuttler` with 2, 4 and 10 pairs of legs. Both engines get the exported model with
only its balls colliding, the same targets, and 240 steps a second. Neither is charged for building
its model. `NUMBA_CPU_NAME=haswell NUMBA_CPU_FEATURES=+avx2,+fma` compiles for AVX2 on a CPU that
has more.
"""

import argparse
import time
from dataclasses import replace

import mujoco
import numpy as np
from mujoco import rollout
from sizes import size

from lindenform.creatures.growth import Robot, grow
from lindenform.creatures.mjcf import mjcf
from lindenform.sim.engines.batch.lanes import WIDTH
from lindenform.sim.engines.batch.simulation import BatchSimulation
from lindenform.sim.engines.simulation import Scene
from lindenform.sim.engines.terrain import make_terrain
from lindenform.tasks import load_design

RATE_HZ, TRIALS = 240, 16
parser = argparse.ArgumentParser()
parser.add_argument("pairs", type=int, nargs="*", default=size([2, 4, 10], [2]))
parser.add_argument("--seconds", type=int, default=size(12, 1))
parser.add_argument("--repeats", type=int, default=size(9, 1))
given = parser.parse_args()


def in_batch(robot: Robot) -> tuple[float, float]:
    """CPU seconds a trial, and the metres that one goes."""
    simulation = BatchSimulation(Scene(robot.body, make_terrain("flat"), RATE_HZ), TRIALS)
    gaits, start = np.tile(robot.gait.parameters, (TRIALS, 1, 1)), time.process_time()
    samples = simulation.run(gaits, 30 * given.seconds)
    return (time.process_time() - start) / TRIALS, np.hypot(*samples[0, -1, :2])


def in_mujoco(robot: Robot) -> tuple[float, float]:
    """Likewise. `rollout` has no Python in its loop."""
    model = mujoco.MjModel.from_xml_string(mjcf(robot.body))
    model.opt.timestep, model.opt.tolerance = 1 / RATE_HZ, 1e-4
    boxes = model.geom_type == mujoco.mjtGeom.mjGEOM_BOX
    model.geom_contype[boxes] = 0
    times = np.arange(given.seconds * RATE_HZ)[:, None] / RATE_HZ
    center, amplitude, frequency, phase = robot.gait.parameters.T
    swing = amplitude * np.sin(2 * np.pi * (frequency * times + phase))
    targets, data = np.minimum(times, 1) * (center + swing), mujoco.MjData(model)
    first, start = np.r_[0, model.qpos0, np.zeros(model.nv)], time.process_time()
    states, _ = rollout.rollout(model, data, first, targets)
    return time.process_time() - start, np.hypot(*states[0, -1, 1:3])


print(f"{WIDTH} lanes")
for count in given.pairs:
    design = load_design("scuttler")
    text = design.text.replace("Body(4)", f"Body({count})")
    robot = grow(replace(replace(design, text=text).genome, iterations=count + 1))
    in_batch(robot)
    # The engines take turns, so that a change in the machine's speed meets both.
    pairs = [(*in_batch(robot), *in_mujoco(robot)) for _ in range(given.repeats)]
    ours, our_m, theirs, their_m = np.median(pairs, axis=0)
    joints, ratio = len(robot.body.joints), np.median([pair[2] / pair[0] for pair in pairs])
    print(
        f"{joints} joints: {1e3 * ours:.2f} ms a trial ({1e6 * ours / joints:.0f} µs a joint) "
        f"against {1e3 * theirs:.0f} ms, {ratio:.0f} times; {our_m:.1f} m against {their_m:.1f} m"
    )
