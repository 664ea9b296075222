"""Race the vector environment of `Locomotion-v1` against `Ant-v5` on one core, and watch memory.

It needs the `mujoco` extra, and reads the memory from Linux's /proc.
"""

import os
import time
from pathlib import Path
from statistics import median
from typing import Any

import gymnasium
import numpy as np
from sizes import size

ID = "lindenform.envs:Lindenform/Locomotion-v1"
ROUNDS, ENVS, STEPS, ANT_STEPS, MEMORY_STEPS = size((5, 1024, 330, 5000, 3000), (1, 16, 5, 20, 10))
MIX = size("bodies/train", ["body-0000", "body-0001"])


def rate(env: Any, steps: int) -> float:
    """Steps for each second of the processor, under random actions, resets included."""
    actions = np.random.default_rng(0).uniform(-1, 1, (50, *env.action_space.shape)).astype("f")
    count, start = getattr(env, "num_envs", 1), time.process_time()
    env.reset()
    for step in range(steps):
        outcome = env.step(actions[step % len(actions)])
        if count == 1 and any(outcome[2:4]):
            env.reset()
    return count * steps / (time.process_time() - start)


def held_mb() -> float:
    """The memory that this process holds."""
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


runners = {
    "Ant-v5": (gymnasium.make("Ant-v5"), ANT_STEPS),
    "quadruped": (gymnasium.make_vec(ID, ENVS, design="quadruped"), STEPS),
    "a mix": (gymnasium.make_vec(ID, ENVS, designs=MIX), STEPS),
    "a mix, as limbs": (gymnasium.make_vec(ID, ENVS, designs=MIX, observation="limbs"), STEPS),
    "quadruped, one in PyBullet": (gymnasium.make(ID, design="quadruped"), ANT_STEPS // 5),
}
for env, _ in runners.values():
    env.reset(seed=0)
    rate(env, 2)
# They take turns, so that a busy moment slows every runner alike.
rounds = [{name: rate(*runner) for name, runner in runners.items()} for _ in range(ROUNDS)]
for name in runners:
    speed, ratio = (median(r[name] / (r["Ant-v5"] if to else 1) for r in rounds) for to in (0, 1))
    print(f"{name}: {speed:,.0f} steps a second, {ratio:.1f} times Ant-v5")
before = held_mb()
rate(runners["a mix"][0], MEMORY_STEPS)
print(f"memory over {MEMORY_STEPS * ENVS:,} more steps of the mix: {held_mb() - before:+.1f} MB")
