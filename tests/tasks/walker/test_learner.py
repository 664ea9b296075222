"""A user's learner trains each body's controller, and its score selects the bodies."""

import numpy as np
import pytest

from lindenform.envs.policy import LOCOMOTION, Network, load_policy
from lindenform.tasks import InputError, build, evolve, gait_problem, open_run, resume, start_run

SMALL = {"population": 3, "generations": 2, "workers": 1, "body.max_joints": 8}
SMALL |= {"walk": {"seconds": 0.1, "solver_iterations": 2}, "scoring.solver_iterations": 2}


def lightest(design, seed):
    return seed % 100 / 1e4 - build(design).figures["mass_kg"]


def test_its_score_selects_and_a_resumed_run_needs_it_again(tmp_path):
    whole = evolve("walker", tmp_path / "whole", learner=lightest, media=False, **SMALL)
    assert whole.best_fitness == whole.figures["learner_score"]
    assert whole.best_fitness == pytest.approx(-build(whole.champion).figures["mass_kg"], abs=0.01)
    assert "gave no policy" in whole.files["Report"].read_text("utf-8")
    with start_run("walker", tmp_path / "half", learner=lightest, **SMALL) as run:
        run.step()
    with open_run(tmp_path / "half", workers=1) as run:
        assert run.best.fitness <= whole.best_fitness
    with pytest.raises(InputError, match=r"--learner FILE\.py:lightest"):
        resume(tmp_path / "half", workers=1)
    again = resume(tmp_path / "half", learner=lightest, workers=2, media=False)
    assert again.champion.read_text() == whole.champion.read_text()


def test_a_policy_file_is_kept_and_audited(tmp_path):
    def stands(design, seed):
        joints = build(design).figures["joints"]
        size, path = 14 + 4 * joints, design.with_name("policy.json")
        layer = np.zeros((joints, size)), np.zeros(joints)
        Network(np.zeros(size), np.ones(size), (layer,), {}, LOCOMOTION).save(path)
        return 1.0, path

    result = evolve("walker", tmp_path, learner=stands, media=False, **SMALL | {"generations": 1})
    assert load_policy(result.files["Policy"]).environment == LOCOMOTION
    assert result.figures["audited_m"] < 0.01


def test_a_tuned_design_becomes_the_champion(tmp_path):
    def slows(design, seed):
        problem = gait_problem(design)
        return 1.0, problem.design([0.25, *problem.initial[1:]])

    result = evolve("walker", tmp_path, learner=slows, media=False, **SMALL | {"generations": 1})
    assert '"frequency_hz": 0.25' in result.files["Gait"].read_text()
    assert "gait: j0(" in result.champion.read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"learner": lambda design, seed: 1 / 0}, "the learner .* raised ZeroDivisionError"),
        ({"learner": lambda design, seed: "far"}, "not a finite number"),
        ({"learner": lambda design, seed: (1, 2)}, "a learner's policy is"),
        ({"learner": "forward"}, "a learner is a function"),
        ({"learner": lightest, "objective": "turn"}, "give no objective"),
    ],
)
def test_a_bad_learner_is_named(options, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        evolve("walker", tmp_path, **SMALL | options)
