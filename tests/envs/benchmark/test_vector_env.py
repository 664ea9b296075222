"""The native vector environment, against the single one and Gymnasium's rules."""

import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode
from gymnasium.wrappers.vector import NormalizeObservation, RecordEpisodeStatistics
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecNormalize

from lindenform.envs import load_policy, save_policy, sb3_vector_env
from lindenform.envs.benchmark.senses import CLEARANCE
from lindenform.tasks import InputError, evaluate, walk

ID = "lindenform.envs:Lindenform/Locomotion-v1"
MIX = [f"body-{number:04}" for number in range(12)]


def make(count, **options):
    return gymnasium.make_vec(ID, count, vectorization_mode="vector_entry_point", **options)


def trace(env, steps, seed=0):
    env.action_space.seed(seed)
    return [env.reset(seed=seed), *(env.step(env.action_space.sample()) for _ in range(steps))]


@pytest.mark.parametrize("mode", [AutoresetMode.NEXT_STEP, AutoresetMode.SAME_STEP])
@pytest.mark.parametrize("observation", ["flat", "limbs"])
def test_it_resets_as_gymnasiums_own_does(mode, observation):
    """With no noise, every episode of a body is the same."""
    options = {"design": "quadruped", "max_episode_steps": 4, "engine": "batch", "noise_rad": 0}
    options["observation"] = observation
    theirs = gymnasium.make_vec(ID, 3, "sync", {"autoreset_mode": mode}, **options)
    ours = make(3, autoreset_mode=mode, **options)
    assert ours.metadata["autoreset_mode"] == mode
    assert (ours.observation_space, ours.action_space) == (
        theirs.observation_space,
        theirs.action_space,
    )

    def joints(seen):
        return np.asarray(seen["limbs"] if observation == "limbs" else seen)

    for (seen, *outcome, info), (wanted, *rest, keys) in zip(
        trace(ours, 11), trace(theirs, 11), strict=True
    ):
        assert seen in ours.observation_space
        assert joints(seen) == pytest.approx(joints(wanted), abs=1e-5)
        assert np.array(outcome) == pytest.approx(np.array(rest), abs=1e-5)
        assert info.keys() == keys.keys()
        for last, wanted in zip(info.get("final_obs", ()), keys.get("final_obs", ()), strict=True):
            assert joints(last) == pytest.approx(joints(wanted), abs=1e-5)


def test_with_autoreset_disabled_a_mask_resets_only_some():
    env = make(4, autoreset_mode="Disabled", max_episode_steps=2)
    last = trace(env, 2)[-1]
    assert last[3].all()
    seen, info = env.reset(options={"reset_mask": np.array([True, False, True, True])})
    assert info["_x_position"].tolist() == [True, False, True, True]
    assert (seen[1] == last[0][1]).all()
    assert (seen[0] != last[0][0]).any()
    with pytest.raises(ResetNeeded):
        env.step(env.action_space.sample())


def test_an_episode_among_many_bodies_is_what_it_would_be_alone():
    """Blocks of lanes are filled, drained and given to other bodies, as episodes end unevenly."""
    options = {"designs": MIX, "observation": "limbs", "noise_rad": 0, "engine": "batch"}
    env, alone = make(140, max_episode_steps=9, **options), gymnasium.make(ID, **options)
    env.action_space.seed(0)
    env.reset(seed=0)
    for step in range(8):
        env.step(env.action_space.sample())
        env.reset(options={"reset_mask": np.arange(140) // 11 % 9 == step})
    episodes, ended = [[None] for _ in range(140)], []
    over = np.zeros(140, bool)
    for _ in range(30):
        seen, rewards, terminated, truncated, info = env.step(actions := env.action_space.sample())
        for at in np.flatnonzero(~over):
            episodes[at].append((actions[at], rewards[at]))
        for at in np.flatnonzero(over := terminated | truncated):
            ended.append((info["design"][at], episodes[at], seen["limbs"][at]))
            episodes[at] = []
    assert {name for name, *_ in ended} == set(MIX) == set(env.unwrapped.bodies)
    ended = [each for each in ended if each[1][0] is not None]
    for name, steps, last in ended[::15]:
        alone.reset(options={"design": name})
        for action, reward in steps:
            seen, wanted, *_, info = alone.step(action)
            # Gaps are measured at every other tick, which need not be the same ones.
            assert reward == pytest.approx(
                wanted, abs=1e-4 + max(info["reward_forward"], 0) * (seen["base"][CLEARANCE] < 1)
            )
        assert last == pytest.approx(seen["limbs"], abs=1e-4)


@pytest.mark.parametrize("engine", ["batch", "pybullet"])
def test_a_seed_decides_everything(engine):
    options = {
        "designs": MIX[:3],
        "goal": "point",
        "terrain": "rough",
        "randomize": True,
        "push": 2,
    }
    env = make(2, engine=engine, max_episode_steps=3, **options)
    first, other, again = (trace(env, 5, seed) for seed in (0, 1, 0))
    assert data_equivalence(first, again, exact=True)
    assert not data_equivalence(first[0], other[0])


def test_gymnasiums_wrappers_work_as_in_a_cleanrl_loop():
    env = NormalizeObservation(RecordEpisodeStatistics(make(6, max_episode_steps=5)))
    steps = trace(env, 11)
    assert steps[-1][4]["episode"]["l"].tolist() == [5] * 6
    assert steps[-1][4]["episode"]["r"] == pytest.approx(sum(step[1] for step in steps[-5:]))


def test_stable_baselines_trains_on_it_and_its_saved_policy_is_walked_and_evaluated(tmp_path):
    env = VecNormalize(sb3_vector_env(8, design="body-0001", max_episode_steps=6))
    model = PPO("MlpPolicy", env, n_steps=8, n_epochs=1, seed=0, device="cpu").learn(64)
    assert [info["l"] for info in model.ep_info_buffer] == [6] * 8
    save_policy(model, path := tmp_path / "policy.json")
    seen = env.get_original_obs()
    wanted = model.predict(env.normalize_obs(seen), deterministic=True)[0]
    assert load_policy(path)(seen) == pytest.approx(wanted, abs=1e-5)
    assert walk("body-0001", policy=path, seconds=0.1).stable
    with pytest.raises(InputError, match="for another body"):
        evaluate(path, "quadruped", workers=1)


def test_stable_baselines_takes_the_limbs_too():
    env = sb3_vector_env(4, designs=MIX[:2], observation="limbs", max_episode_steps=3)
    model = PPO("MultiInputPolicy", env, n_steps=16, n_epochs=1, seed=0, device="cpu").learn(64)
    assert len(model.ep_info_buffer) == 20


def test_each_environment_is_drawn():
    env = make(2, designs=MIX, render_mode="rgb_array")
    env.reset(seed=0)
    first, second = env.render()
    assert first.shape == (480, 640, 3)
    assert (first != second).any()


def test_bad_input_is_refused():
    env = make(2, design="quadruped")
    with pytest.raises(ResetNeeded):
        env.step(np.zeros((2, 8)))
    env.reset()
    for actions, cause in (
        (np.zeros(8), "shape"),
        ([[0] * 8, [np.nan] * 8], "environment 1"),
        ("a", "array"),
    ):
        with pytest.raises(InputError, match=cause):
            env.step(actions)
    for options, cause in (
        ({"design": "scout"}, "unknown body"),
        ({"reset_mask": [1]}, "booleans"),
    ):
        with pytest.raises(InputError, match=cause):
            env.reset(options=options)
    for count, options, cause in (
        (10**6, {}, "num_envs"),
        (1, {"autoreset_mode": "x"}, "autoreset"),
    ):
        with pytest.raises(InputError, match=cause):
            make(count, **options)
