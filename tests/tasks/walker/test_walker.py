import csv
import json
import runpy
from pathlib import Path

import forks
import imageio_ffmpeg
import numpy as np
import pytest

from lindenform.creatures.legacy.loading import load_walker
from lindenform.grammar.design import Design
from lindenform.sim.locomotion.settings import ScoringSettings, WalkSettings
from lindenform.tasks import InputError, audit, build, evolve, study, walk
from lindenform.tasks.walker.legacy.auditing import audit_creature
from lindenform.tasks.walker.legacy.scoring import WalkScorer

EXAMPLES = Path(__file__).parents[3] / "examples"
SMALL = {"population": 8, "generations": 3, "max_redraws": 6, "workers": 1, "walk": {"seconds": 1}}
SMALL_BODY = {"max_bars": 30, "max_joints": 5}
# This is so nearly balanced that it is still falling when scoring starts.
MAST = Design("kind: creature\nstart: up f(60) [ down f(5) ] twist-180 f")


def test_an_evolved_walker_passes_the_audit_and_walks_in_plain_pybullet(tmp_path):
    result = audit("tumbler")
    assert result.passed
    assert [check.name for check in result.checks] == ["noise", "480_hz", "960_hz", "long", "still"]
    assert result.audited_m == min(check.distance_m for check in result.checks[:4]) > 3
    build("tumbler").export(tmp_path / "robot.urdf")
    replayed = float(forks.output(EXAMPLES / "replay_urdf.py", tmp_path / "robot.urdf").split()[0])
    assert replayed >= 0.7 * result.distance_m


def test_it_keeps_half_its_distance_in_mujoco():
    result = audit("tumbler", engine="mujoco", seconds=4)
    assert result.audited_m > 0.5 * result.distance_m > 0.5


def failed_checks(policy, creature, **walk):
    result = audit_creature(WalkSettings(**walk), ScoringSettings(), creature, policy=policy)
    assert not result.passed
    return {check.name for check in result.checks if not check.passed}


def test_the_audit_fails_a_walk_that_needs_a_coarse_step():
    def cheat(trial):
        return trial.own_action() * (trial.settings.rate_hz < 480)

    assert failed_checks(cheat, load_walker("tumbler"), seconds=4) >= {"480_hz", "960_hz"}


def test_the_audit_fails_a_walk_that_does_not_last():
    def sprint(trial):
        return trial.own_action() if trial.scored_s < 4 else trial.action

    assert "long" in failed_checks(sprint, load_walker("tumbler"), seconds=4)


def test_the_audit_fails_a_body_that_moves_with_its_motors_still():
    assert "still" in {check.name for check in audit(MAST, seconds=2).checks if not check.passed}


def test_evolution_can_deny_a_score_to_a_fall_and_leave_a_walk_its_own():
    def scores(design):
        settings = (ScoringSettings(still=still) for still in (False, True))
        scorers = (WalkScorer(WalkSettings(seconds=2), scoring) for scoring in settings)
        return [scorer(load_walker(design), 0).fitness for scorer in scorers]

    (fall, denied), (stride, kept) = scores(MAST), scores("roller")
    assert fall > denied == 0
    assert stride == kept > 0


def test_the_score_is_the_lowest_trial():
    creature, settings = load_walker("tumbler"), WalkSettings(seconds=2)
    scorer = WalkScorer(settings, ScoringSettings(endurance=1))
    lowest = min(scorer.trial(creature, number).run().fitness for number in range(3))
    assert scorer(creature, 0).fitness == scorer(creature, 0.5 * lowest).fitness == lowest > 0
    assert WalkScorer(settings, ScoringSettings())(creature, 0).fitness <= lowest


def test_racing_changes_no_winner_and_cuts_the_losers_short():
    scorer = WalkScorer(WalkSettings(seconds=2), ScoringSettings(endurance=1))
    bodies = [load_walker(name) for name in ("tumbler", "roller", "hornby-hinge")]
    whole = [scorer(body, 0).fitness for body in bodies]
    best, second, _ = sorted(whole, reverse=True)
    bar = (best + second) / 2
    raced = [scorer(body, bar).fitness for body in bodies]
    assert [score for score in raced if score > bar] == [best]
    assert raced.index(best) == whole.index(best)
    # A loser is given up before its lowest trial, so its score is only an estimate.
    assert raced != whole


def test_a_jointless_design_is_refused():
    with pytest.raises(InputError, match="no joints"):
        walk(Design("kind: creature\nstart: f(3) twist-90"))


def test_a_film_shows_motion_and_does_not_change_the_walk(tmp_path):
    filmed = walk("strider", seconds=0.5, terrain="steps", video=tmp_path / "walk.gif")
    assert filmed == walk("strider", seconds=0.5, terrain="steps")
    _, *frames = imageio_ffmpeg.read_frames(str(tmp_path / "walk.gif"))
    first, last = (np.frombuffer(frames[at], np.uint8).astype(int) for at in (0, -1))
    assert len(frames) >= 37
    assert np.abs(first - last).mean() > 1


def test_a_run_writes_its_report_video_and_exports(tmp_path, short_films):
    body = SMALL_BODY | {"neural": True, "linear_actuators": True, "turn_deg": 60}
    result = evolve("walker", tmp_path, preset="classic", body=body, **SMALL)
    assert list(result.files) == ["Design", "URDF", "Gait", "Video", "Report"]
    report = result.files["Report"].read_text(encoding="utf-8")
    assert all(part in report for part in ("data:video/mp4", "svg", "960 Hz", "turn: 60"))
    assert audit(result.champion, seconds=1).audited_m == result.figures["audited_m"]
    assert len(json.loads(result.files["Gait"].read_text())["joints"]) >= 1


def test_the_champion_is_the_best_audited_of_the_finalists(tmp_path, monkeypatch):
    audits = []

    def recorded(*arguments, **keywords):
        audits.append(audit_creature(*arguments, **keywords))
        return audits[-1]

    monkeypatch.setattr("lindenform.tasks.walker.legacy.evaluation.audit_creature", recorded)
    result = evolve(
        "walker", tmp_path, finalists=3, preset="classic", body=SMALL_BODY, media=False, **SMALL
    )
    assert len(audits) >= 3
    best = max(audits, key=lambda a: (a.passed, a.audited_m))
    assert result.figures.items() >= best.figures().items()


def test_a_run_says_so_when_nothing_walks(tmp_path):
    result = evolve("walker", tmp_path, genome={"max_steps": 1}, **SMALL)
    assert (result.best_fitness, result.figures["passed"]) == (0, False)
    assert "No creature could walk" in result.notes[0]
    assert "because the derivation takes more than the limit" in result.notes[0]


def test_a_zoo_on_ideal_motors_has_an_audited_design_for_each_niche(tmp_path):
    body = SMALL_BODY | {"servo_model": "ideal"}
    quick = SMALL | {"walk": {"seconds": 0.5, "solver_iterations": 5}, "population": 5}
    result = evolve("walker", tmp_path, preset="zoo", body=body, media=False, **quick)
    rows = list(csv.DictReader((tmp_path / "zoo.csv").read_text().splitlines()))
    assert len({row["design"] for row in rows}) == result.figures["niches"] > 1
    for row in rows:
        assert build(tmp_path / row["design"]).figures["bars"] == int(row["bars"])


def test_every_encoding_evolves_walkers(tmp_path, one_audit):
    quick = {"population": 4, "generations": 2, "max_redraws": 0, "finalists": 1}
    quick |= {"objective": "distance", "body.max_joints": 8}
    quick |= {"walk": {"seconds": 0.5, "solver_iterations": 5, "drag_weight": 0}}
    quick |= {"scoring.solver_iterations": 10}
    result = study("walker", tmp_path, trials=1, media=False, **SMALL | quick)
    assert [entry["median"] > 0 for entry in result.encodings.values()] == [True] * 4
    assert all("audited_m" in entry for entry in result.encodings.values())


def test_the_examples_run(tmp_path, monkeypatch, capsys, tiny_runs):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(EXAMPLES / "first_walker.py"))
    assert "distance_m" in capsys.readouterr().out
    assert (tmp_path / "runs/first/robot.gait.json").exists()
    assert int(forks.output(EXAMPLES / "new_task.py").split()[1].rstrip("%")) > 10


def test_a_run_scores_in_mujoco_and_is_audited_in_pybullet(tmp_path):
    quick = {"population": 2, "generations": 1, "max_redraws": 0, "finalists": 1, "media": False}
    quick |= {"walk.seconds": 0.5, "walk.solver_iterations": 10, "workers": 1}
    bullet, other = (
        evolve("walker", tmp_path / name, designs=["hexapod"], **quick, **{"scoring.engine": name})
        for name in ("pybullet", "mujoco")
    )
    assert other.best_fitness != bullet.best_fitness
    assert other.figures["distance_m"] == pytest.approx(bullet.figures["distance_m"], rel=0.2)
    assert other.figures["audited_m"] == bullet.figures["audited_m"] > 0.5
