"""Gymnasium environments. Importing this registers them, and loads no physics until one is made."""

from gymnasium import register

from lindenform.core import old_paths
from lindenform.envs.bodies import BODIES
from lindenform.envs.policy import load_policy
from lindenform.envs.stable_baselines import save_policy, sb3_vector_env

__all__ = ["BODIES", "load_policy", "save_policy", "sb3_vector_env"]

old_paths.install()

_WALK = "lindenform.envs.walk:WalkEnv"

register(
    "Lindenform/Locomotion-v0",
    "lindenform.envs.locomotion.env:LocomotionEnv",
    max_episode_steps=1000,
)
register(
    "Lindenform/Locomotion-v1",
    "lindenform.envs.benchmark.env:BenchmarkEnv",
    vector_entry_point="lindenform.envs.benchmark.vector_env:BenchmarkVectorEnv",
    max_episode_steps=300,
)
register("Lindenform/Walk-v0", _WALK)
register("Lindenform/LoadTable-v0", "lindenform.envs.load_table:LoadTableEnv")
register("Lindenform/LoadTable-v1", "lindenform.envs.load_table:TimedLoadTableEnv")
register("Lindenform/BuildTable-v0", "lindenform.envs.build_table:BuildTableEnv")
register("Lindenform/BuildCreature-v0", "lindenform.envs.build_creature:BuildCreatureEnv")
for _body in BODIES.values():
    register(_body.id, _WALK, reward_threshold=_body.score, kwargs={"design": _body.design})
