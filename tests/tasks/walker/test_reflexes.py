"""Reflexes, and what they are for: waypoints, pushes and the course."""

import json
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from lindenform.cli.main import main
from lindenform.creatures.controllers import Reading
from lindenform.creatures.growth import grow
from lindenform.creatures.reflexes import COLUMNS
from lindenform.envs import markings
from lindenform.envs.shapes import ground_heights
from lindenform.evolve.workers import Workers
from lindenform.experiments.tuning import best_gaits, search_gaits
from lindenform.grammar.reflexes import ReflexGains
from lindenform.grammar.writer import write_genome
from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.batch.simulation import BatchSimulation, Commands
from lindenform.sim.engines.navigator import Navigator
from lindenform.sim.engines.obstacle_course import DECK_M
from lindenform.sim.engines.sensors import SensorModel
from lindenform.sim.engines.simulation import Scene
from lindenform.sim.engines.terrain import make_terrain
from lindenform.sim.locomotion.disturbances import Draw
from lindenform.sim.locomotion.fitness import Fitness
from lindenform.sim.locomotion.objective import Objective
from lindenform.sim.locomotion.rollouts import rollouts
from lindenform.sim.locomotion.settings import ScoringSettings, WalkSettings
from lindenform.tasks import Design, InputError, audit, build, gait_problem, load_design, tune, walk
from lindenform.tasks.configuring import new_task
from lindenform.tasks.walker.film import Recording
from lindenform.tasks.walker.loading import load_evaluation
from lindenform.tasks.walker.task import WalkerTask

HEAD = "kind: creature\nservo: xm430\nturn: 15\n"
WORM = "start: tempo(60) { f delay(90) swing(30) revolute-2 }(3) f(2)"
# Three legs round a post, so with no left or right.
TRIPOD = "start: down(6) f ring(3)[ up(6) revolute-2 f clockwise(6) revolute-2 right(4) f(2) ]"
QUICK = {"solver_iterations": 10}


def trials(design, engine, seeds, **settings):
    robot = grow(load_design(design).genome)
    gaits, draws = np.tile(robot.gait.parameters, (len(seeds), 1, 1)), [*map(Draw, seeds)]
    return rollouts(robot, gaits, draws, WalkSettings(rate_hz=240, **QUICK | settings), engine)


@pytest.mark.parametrize("seed", range(3))
def test_the_batch_engine_gives_the_plain_controllers_targets(seed):
    genome, chance = (
        (load_design("scout"), Design(HEAD + TRIPOD))[seed % 2].genome,
        np.random.default_rng(seed),
    )
    gains = ReflexGains(*chance.normal(0, 0.1, len(ReflexGains._fields)))
    robot = grow(replace(genome, controller="reflex", reflexes=gains))
    # Of the goals, the first is reached at once and the others are given up, so that it must stop.
    route = np.array([(0.1, 0.1, np.inf), (-1, 2, 12), (3, -1, 24)])
    commands = Commands([route], 0.8, gains.front, 0.03, [8100 + seed])
    batch = BatchSimulation(Scene(robot.body, make_terrain("flat")), 1, commands=commands)
    plain, navigator = robot.controller(), Navigator(route, robot.body.center_of_mass)
    sensors = SensorModel(len(robot.body.joints), 0.03, 8100 + seed)
    rotation, parameters = np.eye(3), np.hstack([robot.gait.parameters, robot.reflexes.gains])
    for tick in range(45):
        vectors = (0, 0, 1), batch.link_rows(at.VELOCITY, 3)[0, 0], (*navigator.way, 0)
        joints = [batch.link_rows(at.ANGLE)[0, 1:], batch.link_rows(at.MEAN_TORQUE)[0, 1:] / 3.0]
        read = sensors.read(np.append(vectors @ rotation, np.hstack(joints)))
        speed = 0.8 * (not navigator.finished)
        reading = Reading(*read[:9].reshape(3, 3), speed, *read[9:].reshape(-1, 2).T)
        wanted = plain.act(SimpleNamespace(tick=tick, reading=lambda r=reading: r))
        sample = batch.run(parameters[None], 1)[0, 0]
        assert batch.link_rows(at.WANTED)[0, 1:, 0] == pytest.approx(wanted, abs=1e-4)
        navigator.follow(sample[:2].tolist(), tick + 1)
        assert sample[at.AT_PASSED] == navigator.passed
        assert sample[at.AT_PROGRESS] == pytest.approx(navigator.progress_m, abs=1e-4)
        rotation = batch.link_rows(at.ROTATION, 9)[0, 0].reshape(3, 3)
    assert navigator.finished


def test_with_no_gains_it_is_the_oscillators():
    zeros = "reflexes: stride=0, brake=0, bend=0\n"
    own, blind = (
        trials(Design(HEAD + line + WORM), "batch", [0], seconds=1) for line in (zeros, "")
    )
    assert own.centre_m == pytest.approx(blind.centre_m, abs=1e-3)


def test_a_joints_gains_follow_from_its_place():
    """A table on four level legs of 0.2 m, whose hinges are 0.1 m from its middle."""
    legs = "f ring(4)[ up(6) revolute-2 f(2) ]"
    text = f"{HEAD}reflexes: roll=1, pitch=1, stride=0, brake=0, bend=0\nstart: down(6) {legs}"
    robot = grow(Design(text).genome)
    for joint, gains in zip(robot.body.joints, robot.reflexes.gains, strict=True):
        out = np.sign(np.round(joint.position[:2], 3))
        lifts = np.sign(np.cross(joint.axis, (*out, 0))[2])
        # The leg's points are 0.1 and 0.2 m from the hinge, and 0.2 and 0.3 m from the middle.
        best = (0.1 * 0.2 + 0.2 * 0.3) / (0.1**2 + 0.2**2 + 2 * 0.05**2)
        tilt = gains[[COLUMNS.index("up_x"), COLUMNS.index("up_y")]]
        assert tilt == pytest.approx(best * lifts * out, abs=1e-3)


def test_it_goes_round_waypoints_alike_in_every_engine_and_then_stands():
    goals = ((2.0, 1.0), (2.5, -0.5))
    runs = [
        trials("scout", e, [0], goals=goals, seconds=5) for e in ("batch", "pybullet", "mujoco")
    ]
    for run in runs:
        assert run.passed[0, -1] == 2 and not run.fell[0]
        assert np.hypot(*(run.centre_m[0, -1, :2] - goals[1])) < 0.5
        assert np.ptp(run.centre_m[0, -5:], axis=0).max() < 0.01
        assert run.forward_m == pytest.approx(runs[0].forward_m, rel=0.25)


def test_the_example_replays_its_reflexes_from_the_gait_file(tmp_path):
    build("scout").export(tmp_path / "robot.urdf")
    script = Path(__file__).parents[3] / "examples/replay_urdf.py"
    line = [sys.executable, script, tmp_path / "robot.urdf", "1,2", "-1,1"]
    assert "2 of 2 waypoints" in subprocess.check_output(line, text=True)


def test_it_keeps_a_commanded_speed():
    full, slow, still = (trials("scout", "batch", [0], speed=s).forward_m[0] for s in (1, 0.6, 0))
    assert 0.4 * full < slow < 0.8 * full and abs(still) < 0.05


@pytest.mark.parametrize("engine", ["batch", "pybullet", "mujoco"])
def test_a_push_gives_its_impulse_sideways(engine):
    worm = Design(HEAD + WORM.replace("swing(30)", "swing(2)"))
    run = trials(worm, engine, [0], push=0.05, friction=0, noise_rad=0, seconds=1.5)
    speed = (run.centre_m[0, -1] - run.centre_m[0, -4]) * 10
    assert np.abs(speed[:2]) == pytest.approx((0, 0.05 / run.body.mass_kg), abs=0.008)


def test_the_command_says_whether_it_fell_and_what_it_reached(capsys):
    def printed(*flags):
        with pytest.raises(SystemExit, match=r"^0$"):
            main(["walk", "scout", "--json", "--set", "solver_iterations=10", *flags])
        return json.loads(capsys.readouterr().out)

    calm = printed("--seconds", "1", "--goal", "1.6,-10cm", "--goal", "-9,0")
    assert (calm["goals_reached"], calm["fell"]) == (1, False)
    assert printed("--seconds", "2", "--push", "40", "--set", "friction=5")["fell"]


def test_a_fall_costs_a_pushed_body_three_quarters_of_its_score():
    runs = [trials("scout", "batch", [0], push=push, friction=5, seconds=2) for push in (1, 40)]
    assert [run.fell[0] for run in runs] == [False, True]
    lenient, constant = ScoringSettings(max_rms_share=1), Objective(lambda measures: np.ones(1))
    for push, scores in ((0, [1, 1]), (40, [1, 0.25])):
        pushed = Fitness(WalkSettings(push=push), lenient, [constant])
        cleared = (replace(run, clearance_m=np.ones(1)) for run in runs)
        assert [pushed.scores(run)[0, 0] for run in cleared] == scores


def test_the_course_gets_harder_and_follows_its_seed():
    course, along = make_terrain("course", 1), np.arange(0, 13, 0.02)
    heights = course.height_at(np.column_stack([along, 0 * along]))
    assert heights[along < 1.2] == pytest.approx(DECK_M)
    near, middle, far = (np.ptp(part) for part in np.split(heights[50:], 3))
    assert 0.03 < near < middle < far
    assert (course.heights != make_terrain("course", 2).heights).any()
    spots = np.column_stack([along, np.full(len(along), 0.5)])
    assert ground_heights(course, spots) == pytest.approx(course.height_at(spots))


def test_the_engines_agree_on_the_course_and_the_worst_terrain_counts():
    batch, bullet = (
        trials("scout", e, [0], terrain="course", seconds=1) for e in ("batch", "pybullet")
    )
    assert batch.centre_m[0, -1] == pytest.approx(bullet.centre_m[0, -1], abs=0.25)
    assert batch.centre_m[0, :, 2].mean() == pytest.approx(
        bullet.centre_m[0, :, 2].mean(), abs=0.02
    )
    problems = [
        gait_problem("scout", terrain=t, seconds=3) for t in ("flat", "course", ["flat", "course"])
    ]
    flat, course, both = (problem.score(problem.initial) for problem in problems)
    assert both == course < flat


def test_a_learned_policy_is_shown_the_way():
    seen = []

    def policy(observation):
        seen.append(observation[9:11])
        return np.zeros(3)

    walk(Design(HEAD + WORM), policy=policy, goals=[(0, -5)], seconds=0.1, **QUICK)
    assert seen[-1] == pytest.approx((0, -1), abs=0.05)


def test_children_inherit_the_gains_and_tuning_teaches_them_to_turn():
    task = new_task(WalkerTask, [], None, {"controller": "reflex", "walk.seconds": 3})
    parent = task.genetics.read(load_design("scout").text)
    assert parent.reflexes == load_design("scout").genome.reflexes != ReflexGains()
    random.seed(0)
    children = task.restructure(parent), task.retune(parent), task.child([parent, task.draw(1)[0]])
    assert {child.reflexes for child in children} == {parent.reflexes}
    blind = replace(parent, reflexes=ReflexGains(stride=0, brake=0, bend=0))
    assert task.job(blind).key != task.job(parent).key
    before, tuned = task.scorer(blind, 0.0).fitness, task.improver(blind, 0.0)
    assert before < 0.7 * task.scorer(parent, 0.0).fitness
    assert tuned.score.fitness > 1.2 * before
    assert task.scorer(tuned.genome, 0.0).fitness == pytest.approx(tuned.score.fitness, rel=0.05)


def test_the_audit_fails_reflexes_that_do_not_steer():
    blind = replace(load_design("trotter").genome, controller="reflex")
    blind = replace(blind, reflexes=ReflexGains(stride=0, brake=0, bend=0))
    checks = audit(Design(write_genome(blind)), seconds=1, push=0.5, **QUICK).checks
    passed = {check.name: check.passed for check in checks}
    assert passed["pushes"] and passed["still"] and not passed["goals"]


def test_a_film_draws_the_goals_the_path_and_the_push():
    changes = {"goals": [(0.5, 0), (3, 0.5)], "push": 1, "seconds": 1.2} | QUICK
    recording = Recording.of(load_evaluation("scout", None, changes).walked(0))
    tick = np.flatnonzero(recording.journey.pushes_n.any(axis=1))[0]

    def colors(tick):
        return {tuple(c) for shape in recording.markings(tick) for c in shape.colors.reshape(-1, 3)}

    assert colors(0) == {markings.NEXT_COLOR, markings.LATER_COLOR}
    assert colors(tick - 1) == {markings.PASSED_COLOR, markings.NEXT_COLOR, markings.PATH_COLOR}
    assert colors(tick) - colors(tick - 1) == {markings.PUSH_COLOR}
    assert (
        recording.frame(tick, (160, 90)) != replace(recording, journey=None).frame(tick, (160, 90))
    ).any()


def test_new_reflexes_face_the_way_that_a_body_travels():
    forwards, backwards = (
        load_evaluation(Design(HEAD + WORM.replace("90", lag)), None, {"controller": "reflex"})
        for lag in ("90", "270")
    )
    fronts = {round(abs(each.robot.reflexes.front_rad), 2) for each in (forwards, backwards)}
    assert fronts == {0, 3.14}


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("reflexes: strid=1", "did you mean 'stride'"),
        ("reflexes: stride", "expected stride=NUMBER"),
        ("reflexes: stride=nan", "must be from -3 to 3"),
        ("reflexes: roll=1 roll=2", "given twice"),
        ("reflexes: roll=1\ncontroller: oscillator", "only the reflex controller"),
        ("reflexes: roll=1\nservo_model: ideal", "need the measured servo"),
    ],
)
def test_a_bad_line_is_refused(lines, cause):
    with pytest.raises(InputError, match=cause):
        build(Design(f"{HEAD}{lines}\n{WORM}"))


def test_the_line_is_read_as_people_type_it_and_written_back():
    genome = Design(f"{HEAD}Reflexes: Side-Step = -1e-2,\n  roll=.5\n{WORM}").genome
    assert (genome.controller, genome.reflexes) == (
        "reflex",
        ReflexGains(side_step=-0.01, roll=0.5),
    )
    assert Design(write_genome(genome)).genome == genome


def test_ideal_motors_refuse_what_they_would_pass_over():
    with pytest.raises(InputError, match="servo_model=measured"):
        walk("quadruped", push=1)


@pytest.mark.parametrize(
    ("preset", "changes", "controller"),
    [
        (None, {}, "reflex"),
        (None, {"body.plan": "open", "objective": "navigate"}, "reflex"),
        (None, {"body.plan": "open"}, "oscillator"),
        (None, {"body.plan": "radial"}, "oscillator"),
        (None, {"body.servo_model": "ideal"}, "oscillator"),
        (None, {"objective": "jump"}, "oscillator"),
        *[(name, {}, "oscillator") for name in ("quick", "desktop", "zoo", "free", "classic")],
    ],
)
def test_which_runs_have_reflexes(preset, changes, controller):
    assert (
        new_task(WalkerTask, [], None, changes | {"preset": preset}).settings.controller
        == controller
    )


def test_tuning_on_the_course_meets_new_ground_in_each_generation(monkeypatch, tmp_path):
    grounds, make = [], WalkSettings.ground
    monkeypatch.setattr(
        WalkSettings, "ground", lambda self, seed: grounds.append(seed) or make(self, seed)
    )
    problem = gait_problem(Design(HEAD + WORM), terrain="course", seconds=0.2, trials=8)
    (mean,), history = best_gaits(problem, 50, 0, Workers(1), redraw=True)
    assert [row["evaluations"] for row in history] == [16, 32, 48, 50]
    assert [grounds.count(seed) for seed in dict.fromkeys(grounds)] == [16, 16, 16, 2]
    # The last generation is too small to say much, so the result is from the one before.
    *_, whole = search_gaits(problem, 48, 0, Workers(1), redraw=True)
    better = sorted(whole, key=lambda pair: -pair[0])[:8]
    assert mean == pytest.approx(np.mean([x for _, x in better], axis=0))
    grounds.clear()
    options = {"seconds": 0.1, "solver_iterations": 2, "workers": 1, "media": False}
    tune(Design(HEAD + WORM), tmp_path, evaluations=17, push=0.1, **options)
    assert grounds[15] != grounds[16]


def test_a_child_that_cannot_match_its_parent_is_dropped_before_it_is_judged():
    task = new_task(WalkerTask, [], None, {"scoring.tuning_rounds": 0})
    blind = replace(load_design("scout").genome, reflexes=ReflexGains(stride=0, brake=0, bend=0))
    slow, stiff = (task.improver(blind, parents) for parents in (20.0, 8.5))
    assert slow.counts["trials"] == 8 < stiff.counts["trials"] <= 8 + 3 * 16
    assert stiff.score.fitness < 8.5 and stiff.genome.reflexes == blind.reflexes
