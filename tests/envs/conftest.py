import gymnasium
import pytest

import lindenform.envs  # noqa: F401


def pytest_itemcollected(item):
    # Gymnasium says this of any id that has a later version.
    item.add_marker(pytest.mark.filterwarnings("ignore:.*(LoadTable|Locomotion)-v0 is out of date"))


@pytest.fixture
def make():
    """Make environments by their short names, and close them after the test."""
    made = []

    def make(name, **options):
        made.append(gymnasium.make(f"Lindenform/{name}" + "-v0" * ("-v" not in name), **options))
        return made[-1]

    yield make
    for env in made:
        env.close()


@pytest.fixture
def play():
    """Play one episode. Give the rewards, and the last `terminated`, `truncated` and info."""

    def play(env, policy, seed=0):
        observation, _ = env.reset(seed=seed)
        rewards = []
        while True:
            observation, reward, terminated, truncated, info = env.step(policy(observation))
            assert observation in env.observation_space
            rewards.append(reward)
            if terminated or truncated:
                return rewards, terminated, truncated, info

    return play
