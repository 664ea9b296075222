"""Train Stable-Baselines3's PPO on an evolved body, in the native vector environment."""

from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecNormalize

from lindenform.envs import save_policy, sb3_vector_env

env = VecNormalize(sb3_vector_env(64, design="body-0000"))
model = PPO("MlpPolicy", env, n_steps=32, batch_size=512, seed=0, device="cpu")
model.learn(2048)  # One update, to show the steps. A gait takes millions of steps.
save_policy(model, "policy.json")
