"""`evaluate`, and the references that ship with the bodies."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from lindenform.cli.main import main
from lindenform.experiments.learning import protocol
from lindenform.grammar.body_sets import shipped_set
from lindenform.tasks import InputError, evaluate, load_design

SMALL = [name for name, row in shipped_set().rows.items() if row["joints"] == "4"][:2]
BRIEF = {"seconds": 0.1, "episodes": 2, "workers": 1}


def test_the_evolved_controller_scores_1_and_standing_still_0_against_the_stored_references():
    assert evaluate("evolved", SMALL[0], workers=1).score == pytest.approx(1, abs=0.05)
    assert evaluate("still", SMALL[0], workers=1).score == pytest.approx(0, abs=0.02)


def test_the_interval_is_students_over_the_bodies(capsys, caplog):
    flags = f"--designs {SMALL[0]} --designs {SMALL[1]} --episodes 1 --set seconds=0.1 --workers 1"
    with pytest.raises(SystemExit, match="0"):
        main(["evaluate", "random", *flags.split(), "--json"])
    printed = capsys.readouterr()
    figures = json.loads(printed.out)
    scores = [figures["scores"][name] for name in SMALL]
    assert (figures["bodies"], figures["score"]) == (2, pytest.approx(np.mean(scores)))
    assert figures["ci95"] == pytest.approx(stats.ttest_1samp(scores, 0).confidence_interval())
    assert "the protocol is changed (seconds, episodes)" in caplog.text


def test_a_function_in_a_file_sees_the_observation_that_it_asks_for_and_is_reset(tmp_path):
    (path := tmp_path / "mine.py").write_text(
        "class Idle:\n"
        f"    def reset(self): open({str(tmp_path / 'resets')!r}, 'a').write('x')\n"
        "    def __call__(self, seen): return 0 * seen['mask']\n"
        "idle = Idle()\n"
        "def broken(seen): return seen['mask']\n"
    )
    scored = evaluate(f"{path}:idle", SMALL[0], observation="limbs", **BRIEF)
    assert scored.score == pytest.approx(0, abs=1e-3)
    assert (tmp_path / "resets").read_text() == "xx"
    with pytest.raises(InputError, match=r"mine.py.*5.*the policy 'broken' raised IndexError"):
        evaluate(f"{path}:broken", SMALL[0], **BRIEF)


def test_an_edited_body_is_measured_anew(tmp_path, monkeypatch):
    monkeypatch.setattr(protocol, "EPISODE_STEPS", 30)
    text = load_design(SMALL[0]).text
    (path := tmp_path / f"{SMALL[0]}.lsys").write_text(re.sub(r"swing\(\d+\)", "swing(2)", text))
    with pytest.raises(InputError, match="earns no more than standing still"):
        evaluate("evolved", path, workers=1)


@pytest.mark.parametrize(
    ("policy", "options", "cause"),
    [
        ("stil", {}, "did you mean 'still'"),
        ("still", {"episodes": 0}, "episodes must be"),
        ("still", {"designs": "bodies/nowhere"}, "no such file"),
        (
            Path(__file__).parents[2] / "envs/samples/policy-2.json",
            {},
            "for Lindenform/Locomotion-v0",
        ),
        (lambda _: [0], {}, "must have shape"),
    ],
)
def test_bad_input_is_refused(policy, options, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(policy, **{"designs": SMALL[0], **BRIEF, **options})


def test_the_pretrained_policy_walks_bodies_that_it_never_met():
    rows = shipped_set().rows
    legged = [name for name in shipped_set().names("validation") if rows[name]["plan"] == "legged"]
    assert evaluate("pretrained", legged[:4], episodes=1, workers=1).score > 0.3
