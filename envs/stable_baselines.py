"""Stable-Baselines3: its kind of vector environment, and its models as policy files."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from lindenform.core.errors import InputError, missing_extra
from lindenform.envs.base import OBSERVATION_BOUND
from lindenform.envs.policy import WALK, Network
from lindenform.envs.wrapper_checks import altering_wrapper


def sb3_vector_env(num_envs: int = 64, **options: Any) -> Any:
    """Make the native vector environment of `Locomotion-v1` as a Stable-Baselines3 `VecEnv`.

    Args:
        num_envs: How many episodes run side by side.
        **options: Those of `Locomotion-v1`, such as `design`, `designs` and `goal`.
    """
    if find_spec("stable_baselines3") is None:
        raise missing_extra("sb3_vector_env", "rl")
    from lindenform.envs.benchmark.sb3 import BenchmarkVecEnv

    return BenchmarkVecEnv(num_envs, **options)


def save_policy(model: Any, path: str | Path) -> Network:
    """Save a model's mean action, for `load_policy` and for `--policy` of `walk` and `audit`.

    Args:
        model: PPO or A2C with the stock `MlpPolicy` of any width, still joined to the `Walk` or
            `Locomotion` that it was trained in. `VecNormalize` is taken into account. Any other
            wrapper that changes observations or actions is refused.
        path: The `.json` file to write.
    """
    try:
        env = model.get_env()
        environment, options = (env.get_attr(name, 0)[0] for name in ("id", "options"))
    except AttributeError:
        cause = "this is not a model that is joined to Walk-v0 or Locomotion-v0 or -v1"
        raise InputError(f"{cause}; if it was loaded, give it its env") from None
    if wrapper := altering_wrapper(env):
        cause = f"the wrapper {wrapper} may change what the model sees or does"
        advice = "use only VecNormalize and the environment's own options for that"
        raise InputError(f"{cause}, and a policy file would act differently; {advice}")
    network = as_network(model, options, environment)
    network.save(path)
    return network


def as_network(model: Any, options: dict[str, Any], environment: str = WALK) -> Network:
    """Extract the deterministic policy of a model with continuous actions."""
    from stable_baselines3.common.vec_env import unwrap_vec_normalize

    policy, seen = model.policy, model.get_vec_normalize_env()
    hidden = list(policy.mlp_extractor.policy_net) if hasattr(policy, "mlp_extractor") else None
    if (
        hidden is None
        or policy.squash_output
        or any(type(part).__name__ != "Tanh" for part in hidden[1::2])
        or type(policy.pi_features_extractor).__name__ != "FlattenExtractor"
    ):
        raise InputError("a policy file holds only the MlpPolicy of PPO or A2C, with tanh")
    while seen and not seen.norm_obs:
        seen = unwrap_vec_normalize(seen.venv)
    linear = (*hidden[::2], policy.action_net)
    arrays = [part.detach().cpu().numpy().copy() for layer in linear for part in layer.parameters()]
    mean, deviation = np.zeros(arrays[0].shape[1]), np.ones(arrays[0].shape[1])
    if seen:
        if seen.clip_obs != OBSERVATION_BOUND:
            raise InputError(f"a policy file needs VecNormalize's clip_obs={OBSERVATION_BOUND:g}")
        mean, deviation = seen.obs_rms.mean, np.sqrt(seen.obs_rms.var + seen.epsilon)
    layers = tuple(zip(arrays[::2], arrays[1::2], strict=True))
    scale = mean.astype(np.float32), deviation.astype(np.float32)
    return Network(*scale, layers, options, environment)
