"""`Locomotion-v1`, one episode at a time."""

import math
from copy import deepcopy

import gymnasium
import minari
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env, data_equivalence
from scipy.spatial.transform import Rotation
from stable_baselines3.common.env_checker import check_env as check_for_sb3

from lindenform.creatures.clearance import closest_approach, posed_bars
from lindenform.envs import markings
from lindenform.envs.benchmark import senses
from lindenform.tasks import InputError, build, load_design

ID = "lindenform.envs:Lindenform/Locomotion-v1"
HINGE = "kind: creature\nservo: xm430\nplan: open\nstart: forward(2) {} revolute-2 forward(2)"


def make(**options):
    return gymnasium.make(ID, **{"engine": "batch", "design": "quadruped", **options})


def episode(env, policy, seed=0, steps=300, **options):
    """Each step's observation, reward and info."""
    (observation, _), found = env.reset(seed=seed, options=options), []
    for _ in range(steps):
        observation, reward, terminated, truncated, info = env.step(policy(observation))
        found.append((observation, reward, info))
        if terminated or truncated:
            break
    return found


def still(env):
    return lambda _: np.zeros(env.action_space.shape)


def total(found, key=None):
    return sum(info[key] if key else reward for _, reward, info in found)


@pytest.mark.filterwarnings("error", "ignore:.*unconventional shape")
@pytest.mark.parametrize(
    "options",
    [
        {"engine": "pybullet", "render_mode": "rgb_array"},
        {"engine": "mujoco", "goal": "velocity", "control": "torque", "randomize": True},
        {"goal": "point", "terrain": "course", "push": 3, "height_scan": True},
        {"design": None, "designs": "bodies/unseen", "observation": "limbs"},
        {"design": None, "designs": ["quadruped", "body-0001"]},
    ],
)
def test_both_checkers_pass(options):
    check_env(make(**options).unwrapped)
    check_for_sb3(make(**options))


def test_the_servos_are_measured_and_the_actions_span_the_limits_and_not_the_gait():
    env = make(design=HINGE.format("clockwise(1) limit(40) swing(5)"), noise_rad=0)
    other = make(design=HINGE.format("clockwise(1) limit(40) swing(30) bias(10)"), noise_rad=0)
    ours, theirs = (episode(each, lambda _: [0.5], steps=45) for each in (env, other))
    assert data_equivalence(ours[-1][0], theirs[-1][0], exact=True)
    angle = env.unwrapped.episode.slots.readings.links[0, 1, 8]
    # Friction and backlash leave a real servo a little short of its target.
    assert 0.002 < abs(angle - math.radians(20)) < 0.04


@pytest.mark.parametrize("goal", ["forward", "velocity", "point"])
def test_every_goal_pays_a_good_controller_far_more_than_standing_still(goal):
    env = make(design="scout", goal=goal)
    for seed in range(3):
        standing = total(episode(env, still(env), seed))
        assert standing == pytest.approx(30, abs=3)
        assert total(episode(env, env.unwrapped.evolved_policy, seed)) > 2 * standing


def test_the_three_engines_agree_on_an_evolved_gait():
    returns = []
    for engine in ("pybullet", "batch", "mujoco"):
        env = make(design="body-0000", engine=engine)
        returns.append(total(found := episode(env, env.unwrapped.oscillator_policy, steps=90)))
        assert total(found, "reward_forward") / 30 == pytest.approx(found[-1][2]["x_position"])
    assert returns == pytest.approx([returns[0]] * 3, rel=0.25)
    assert returns[0] > 25


@pytest.mark.parametrize("goal", ["forward", "velocity", "point"])
def test_reset_and_step_give_the_same_keys_and_the_terms_add_up(goal):
    env = make(goal=goal)
    first = env.reset(seed=0)[1]
    _, reward, _, _, info = env.step(env.action_space.sample())
    assert {k: type(v) for k, v in info.items()} == {k: type(v) for k, v in first.items()}
    assert reward == pytest.approx(sum(v for k, v in info.items() if k.startswith("reward_")))


def test_progress_does_not_pay_while_a_servo_is_hot():
    env = make(design="hexapod")
    found = episode(env, env.unwrapped.evolved_policy)
    # This gait evolved on ideal motors, and needs over 1.5 times the rated torque.
    assert found[-1][0][senses.BASE_SIZE + senses.HEAT :: senses.STATE_SIZE].max() > 1.5**2
    assert -total(found[150:], "reward_strain") > 0.6 * total(found[150:], "reward_forward") > 50


@pytest.mark.parametrize("engine", ["batch", "pybullet"])
def test_the_clearance_is_that_of_the_geometry(engine):
    curl = (
        "kind: creature\nservo: xm430\nplan: open\nstart: forward(1) clockwise(1)"
        + " revolute-2" * 4
        + " forward(1)"
    )
    env, gaps = make(design=curl, engine=engine, noise_rad=0), []
    for action in (0.2, 0.85, 1.0):
        observation = episode(env, lambda _, held=action: [held] * 4, steps=40)[-1][0]
        angles = observation[senses.BASE_SIZE :: senses.STATE_SIZE] * np.pi / 2
        gaps.append(closest_approach(env.unwrapped.episode.built[0], angles[None]).gap_m)
        assert observation[senses.CLEARANCE] == pytest.approx(min(100 * gaps[-1], 1), abs=0.3)
    assert gaps[0] > 0 > gaps[-1]


def test_a_lever_is_how_far_the_foot_moves_for_a_radian():
    """In the goal's frame, against finite differences of the body's own kinematics."""
    env = make(observation="limbs", goal="velocity")
    seen = episode(env, env.unwrapped.evolved_policy, steps=20, target=(0, 0.5))[-1][0]
    state = env.unwrapped.episode
    body, angles = state.built[0], seen["limbs"][:, senses.ANGLE] * np.pi / 2
    to_goal = Rotation.from_euler("z", -90, degrees=True) * Rotation.from_quat(
        state.poses(0)[0, 3:]
    )
    feet = [link for link in body.tips if seen["limbs"][link - 1, senses.CONTACT]]
    assert feet
    for link in feet:
        ends = posed_bars(body, np.array([angles, angles + 1e-4 * np.eye(8)[link - 1]]))[:, :, 1]
        own = [at for at, bar in enumerate(body.bars) if bar.link == link]
        lowest = min(own, key=lambda at: to_goal.apply(ends[0, at])[2])
        lever = to_goal.apply(ends[1, lowest] - ends[0, lowest]) / 1e-4
        row = seen["limbs"][link - 1]
        assert row[senses.LEVER : senses.LEVER + 3] == pytest.approx(lever, abs=0.01)
        assert row[senses.FOOT_HEIGHT] < 0.01


def test_limbs_hold_the_tree_and_padding_is_blank():
    env = make(design=None, designs=["quadruped", "scout"], observation="limbs")
    seen, info = env.reset(seed=0, options={"design": "quadruped"})
    parents = [joint.parent for joint in build("quadruped").creature.joints]
    assert seen["parents"].tolist() == [*parents, *[-1] * (len(seen["mask"]) - 8)]
    assert (
        seen["mask"].tolist() == info["action_mask"].tolist() == [p >= 0 for p in seen["parents"]]
    )
    assert seen["limbs"][:8].any(axis=1).all()
    assert not seen["limbs"][8:].any()
    flat = make(design=None, designs=["quadruped", "scout"])
    values = flat.reset(seed=0, options={"design": "quadruped"})[0]
    assert values.tolist() == [*seen["base"], *seen["limbs"].ravel()]


@pytest.mark.parametrize("engine", ["batch", "pybullet"])
def test_a_push_gives_its_impulse_sideways(engine):
    env = make(engine=engine, push=1.5, friction=0, noise_rad=0)
    found = episode(env, still(env), steps=100)
    assert abs(found[58][2]["y_velocity"]) < 0.02
    mass_kg = env.unwrapped.episode.built[0].mass_kg
    assert abs(found[-1][2]["y_velocity"]) == pytest.approx(1.5 / mass_kg, rel=0.05)


@pytest.mark.parametrize("engine", ["batch", "pybullet", "mujoco"])
def test_under_torque_control_a_free_joint_reaches_that_share_of_the_no_load_speed(engine):
    design = HINGE.format("clockwise(1)")
    env = make(design=design, engine=engine, control="torque", friction=0, noise_rad=0)
    speed = episode(env, lambda _: [0.6], steps=7)[-1][0][senses.BASE_SIZE + senses.SPEED]
    servo = env.unwrapped.episode.built[0].servo
    assert speed == pytest.approx(0.6 - servo.friction_nm / servo.stall_nm, rel=0.05)


def test_only_a_legged_body_can_fall():
    text = load_design("scout").text
    for design, falls in ((text, True), (text.replace("start:", "plan: open\nstart:"), False)):
        env = make(design=design, push=60)
        found = episode(env, still(env))
        assert (len(found) < 300, found[-1][2]["reward_survive"] == 0) == (falls, falls)


def test_the_scan_sees_the_slope_ahead():
    seen = make(terrain="slope", height_scan=True).reset(seed=0)[0]
    scan = seen[senses.BASE_SIZE :][:35].reshape(7, 5)
    assert scan[0, 2] == pytest.approx(-seen[senses.HEIGHT], abs=1e-3)
    assert scan[6, 2] - scan[5, 2] == pytest.approx(0.2 * math.tan(math.radians(5)), rel=0.05)


@pytest.mark.parametrize("goal", ["forward", "velocity", "point"])
def test_the_goal_is_drawn(goal):
    env = make(goal=goal, render_mode="rgb_array")
    env.reset(seed=0)
    pixels = env.render().reshape(-1, 3) / 255
    hues = pixels / (np.linalg.norm(pixels, axis=1, keepdims=True) + 1e-9)
    assert (hues @ markings.NEXT_COLOR > 0.998 * np.linalg.norm(markings.NEXT_COLOR)).sum() > 100


@pytest.mark.parametrize("engine", ["batch", "pybullet"])
def test_a_copy_goes_on_as_the_original_does(engine):
    env = make(design="scout", engine=engine, goal="point", randomize=True).unwrapped
    episode(env, env.evolved_policy, steps=20)
    twin = deepcopy(env)
    for _ in range(10):
        assert data_equivalence(
            env.step(env.evolved_policy()), twin.step(twin.evolved_policy()), True
        )


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("observation", ["flat", "limbs"])
def test_minari_records_a_data_set_with_its_infos(observation, tmp_path, monkeypatch):
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path))
    options = {"observation": observation, "goal": "point", "max_episode_steps": 5}
    env = minari.DataCollector(
        make(design=None, designs="bodies/test", **options), record_infos=True
    )
    played = [episode(env, env.unwrapped.evolved_policy, seed) for seed in range(2)]
    env.create_dataset("lindenform/evolved-v0")
    for saved, found in zip(minari.load_dataset("lindenform/evolved-v0"), played, strict=True):
        assert saved.rewards.tolist() == [reward for _, reward, _ in found]
        assert saved.infos["x_position"][1:].tolist() == [info["x_position"] for *_, info in found]
        assert saved.infos["parents"].shape == (6, *env.action_space.shape)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"design": "strider"}, "names a servo"),
        ({"designs": "bodies/test"}, "not both"),
        ({"design": None, "designs": "bodies/tests"}, "not a folder of designs"),
        ({"design": "body-9999"}, "no such body"),
        ({"design": "bodies/test/body-0000"}, "no such body"),
        ({"goals": [(1, 1)]}, "use goal='point'"),
        ({"observation": "limb"}, "did you mean 'limbs'"),
        ({"self_collision": True}, "cannot collide"),
        ({"max_joints": 3}, "set max_joints to 8"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        make(**options)


def test_the_evolved_policy_needs_an_episode_and_position_control():
    env = make(control="torque").unwrapped
    with pytest.raises(ResetNeeded):
        env.evolved_policy()
    env.reset()
    with pytest.raises(InputError, match="control='position'"):
        env.evolved_policy()
