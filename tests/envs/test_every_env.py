"""The laws that every registered environment obeys."""

import math
import subprocess
import sys
from copy import deepcopy
from functools import partial

import forks
import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env, data_equivalence
from gymnasium.vector import AsyncVectorEnv, SyncVectorEnv
from gymnasium.wrappers import RecordVideo
from imageio_ffmpeg import read_frames
from stable_baselines3.common.env_checker import check_env as check_for_sb3

from lindenform.envs import BODIES
from lindenform.tasks import InputError

# Episodes short enough for the tests below to cross their ends.
SHORT = {
    "Locomotion": {"seconds": 0.1, "randomize": True, "goal": "point", "max_episode_steps": 8},
    "Walk": {"seconds": 0.5, "hold_ticks": 10},
    "LoadTable": {"steps": 8},
    "BuildTable": {"commands": 8},
    "BuildCreature": {"commands": 8, "seconds": 0.2, "body": {"min_bars": 2}},
}
every_kind = pytest.mark.parametrize("name", SHORT)


def trace(env, seed, steps=12):
    env.action_space.seed(seed)
    seen = [env.reset(seed=seed)]
    for _ in range(steps):
        seen.append(env.step(env.action_space.sample()))
        if isinstance(env, gymnasium.Env) and any(seen[-1][2:4]):
            seen.append(env.reset())
    return seen


def same(first, second):
    return data_equivalence(first, second, exact=True)


def test_these_are_all_the_ids():
    ids = {name for name in gymnasium.registry if name.startswith("Lindenform/")}
    ids -= {"Lindenform/LoadTable-v1", "Lindenform/Locomotion-v1"}
    assert ids == {f"Lindenform/{name}-v0" for name in SHORT} | {b.id for b in BODIES.values()}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", [*SHORT, "LoadTable-v1", *(body.id[11:-3] for body in BODIES.values())]
)
def test_the_checkers_find_nothing_to_warn_of(make, name):
    env = make(name, render_mode="rgb_array")
    check_env(env.unwrapped)
    check_for_sb3(make(name), warn=True)


@every_kind
def test_it_draws_what_happens(make, name):
    env = make(name, render_mode="rgb_array")
    env.reset(seed=0)
    first = env.render()
    trace(env, 0, steps=20)
    last = env.render()
    assert (last.shape, last.dtype) == ((480, 640, 3), np.uint8)
    assert (first[80:] != last[80:]).mean() > 0.005


@every_kind
def test_a_seed_repeats_exactly_whatever_came_before(make, name):
    used, fresh = make(name, **SHORT[name]), make(name, **SHORT[name])
    other = trace(used, 2)
    assert same(trace(used, 1), expected := trace(fresh, 1))
    assert not same(other, expected)


MANY = {"designs": ["quadruped", "hexapod"], "engine": "mujoco", "height_scan": True}


@pytest.mark.parametrize(("name", "more"), [*((name, {}) for name in SHORT), ("Locomotion", MANY)])
def test_spawned_processes_agree_with_one(name, more):
    options = SHORT[name] | more
    maker = partial(gymnasium.make, f"lindenform.envs:Lindenform/{name}-v0", **options)
    traces, method = [], "spawn" if more else forks.context().get_start_method()
    for envs in (SyncVectorEnv([maker] * 2), AsyncVectorEnv([maker] * 2, context=method)):
        traces.append([step[:4] if len(step) == 5 else step[:1] for step in trace(envs, 3)])
        envs.close()
    assert same(*traces)
    assert any((terminated | truncated).any() for _, _, terminated, truncated in traces[0][1:])


@every_kind
def test_closing_one_leaves_another_working(make, name):
    closed, kept = make(name, **SHORT[name]), make(name, **SHORT[name])
    expected = trace(closed, 1, steps=1)
    kept.reset(seed=1)
    closed.close()
    make(name).reset(seed=5)
    closed.close()
    kept.action_space.seed(1)
    assert same(kept.step(kept.action_space.sample()), expected[1])
    assert same(trace(closed, 1, steps=1), expected)


@every_kind
def test_a_copy_has_a_world_of_its_own(make, name):
    env = make(name, **SHORT[name]).unwrapped
    expected = trace(env, 1)
    with deepcopy(env) as copy:
        env.close()
        assert same(trace(copy, 1), expected)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((name, {}) for name in ("Walk", "LoadTable", "LoadTable-v1", "BuildTable")),
        ("BuildCreature", {"commands": 14, "seconds": 0.2}),
        ("Walk", {"design": "roller", "terrain": "rough", "hold_ticks": 10, "gravity_m_s2": 5}),
        ("Locomotion", {"goal": "point", "randomize": True, "terminate_on_fall": False}),
        ("Locomotion", {"control": "torque", "terrain": "steps", "terminate_on_fall": False}),
        ("Locomotion", MANY | {"terrain": "rough", "terminate_on_fall": False}),
    ],
)
def test_a_copy_in_mid_episode_goes_on_as_the_original_does(make, name, options):
    env = make(name, **options)
    env.reset(seed=1)
    env.action_space.seed(1)
    actions = [env.action_space.sample() for _ in range(12)]
    if "Load" in name:
        actions = [action * (0.1, 0.1, 1, 1, 1) for action in actions]
    for action in actions[:7]:
        env.step(action)
    futures = []
    for _ in range(2):
        with deepcopy(env) as copy:
            futures.append([*map(copy.step, actions[7:]), copy.reset()])
    expected = [*map(env.step, actions[7:]), env.reset()]
    assert same(futures, [expected, expected])


@every_kind
def test_an_unknown_option_of_reset_is_refused(make, name):
    with pytest.raises(InputError, match="'colour'"):
        make(name, **SHORT[name]).reset(options={"colour": "red"})


@pytest.mark.parametrize(
    ("name", "options", "fps"),
    [("Walk", {"hold_ticks": 4}, 7.5), ("LoadTable-v1", {}, 4 / math.sqrt(0.42 / 9.81))],
)
def test_a_recording_plays_at_the_true_speed(make, tmp_path, name, options, fps):
    env = RecordVideo(make(name, render_mode="rgb_array", **options), tmp_path / "clips")
    env.reset(seed=0)
    env.step(np.zeros(env.action_space.shape))
    env.close()
    (clip,) = tmp_path.glob("clips/*.mp4")
    assert next(read_frames(clip))["fps"] == pytest.approx(fps, abs=0.01)


@every_kind
def test_a_bad_action_is_refused_and_changes_nothing(make, name):
    env = make(name, **SHORT[name])
    expected, size = trace(env, 1, steps=1), env.action_space.shape[0]
    env.reset(seed=1)
    for action, cause in [
        (np.zeros(size + 1), rf"shape \({size},\), not \({size + 1},\)"),
        (np.zeros((1, size)), "shape"),
        (None, "shape"),
        ([0] * (size - 1) + [np.nan], f"entry {size - 1} is NaN"),
        ([np.inf] * size, "entry 0 is infinite"),
        ("left", "array of numbers"),
    ]:
        with pytest.raises(InputError, match=cause):
            env.step(action)
    env.action_space.seed(1)
    assert same(env.step(env.action_space.sample()), expected[1])


@every_kind
def test_an_ended_episode_takes_no_more_steps(make, play, name):
    env = make(name, **SHORT[name]).unwrapped
    play(env, lambda _: env.action_space.sample())
    with pytest.raises(ResetNeeded):
        env.step(env.action_space.sample())


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("Walk", {"noise": 0.1}, "did you mean 'noise_rad'"),
        ("Walk", {"terrain": "ruogh"}, "did you mean 'rough'"),
        ("Walk", {"hold_ticks": 0}, "hold_ticks must be at least 1"),
        ("Walk", {"design": "four-legs"}, "a creature is needed"),
        ("Locomotion", {"goal": "foward"}, "did you mean 'forward'"),
        ("Locomotion", {"design": "roller", "designs": ["roller"]}, "not both"),
        ("Locomotion", {"designs": "roller"}, "not a folder of designs"),
        ("Locomotion", {"designs": []}, "a list of 1 to"),
        ("Locomotion", {"designs": ["hexapod"], "max_joints": 8}, "set max_joints to 12"),
        ("LoadTable", {"design": "hornby-hinge"}, "a table is needed"),
        ("LoadTable", {"design": "pine-desk"}, "takes voxel tables"),
        ("LoadTable", {"weights": 99}, "at most 12"),
        ("BuildTable", {"grid": (4, 4)}, "a list of 3"),
        ("BuildCreature", {"body": {"max_bars": 3}}, "min_bars is more than"),
    ],
)
def test_a_bad_option_is_named(make, name, options, cause):
    with pytest.raises(InputError, match=cause):
        make(name, **options)


def test_registering_is_silent_and_loads_no_physics():
    code = "import sys, lindenform.envs; print(*{'pybullet', 'numba', 'torch'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert (done.stdout.strip(), done.stderr) == ("", "")
