from contextlib import suppress
from itertools import product

import pytest

from lindenform.core.errors import LimitError
from lindenform.grammar.design import Design
from lindenform.structures.furniture.turtle import build_furniture
from lindenform.tasks import InputError, build, start_run
from lindenform.tasks.furniture.brief import Brief, Figures
from lindenform.tasks.furniture.checking import check_brief
from lindenform.tasks.furniture.references import lightest_plain_table, plain_table
from lindenform.tasks.furniture.scoring import PlanScorer
from lindenform.tasks.furniture.settings import BriefSettings

TABLE = """kind: furniture
start: Pine Top(1200, 600, 750, 27) { { Post(560, 270, 723, 560, 270, 0, 44, 44)
  Bar(0-560, 270, 676, 560, 270, 676, 18, 94) Bar(560, 0-270, 676, 560, 270, 676, 18, 94)
  Reflect(2) }(2) Reflect(1) }(2)
"""


def checked(**duty):
    return check_brief(build_furniture(Design(TABLE).genome), Brief(BriefSettings(**duty)))


@pytest.mark.parametrize(
    ("duty", "unmet"),
    [
        ({"knee_room_cm": (60, 45, 62)}, None),
        ({"knee_room_cm": (60, 45, 65)}, "a long rail is in the knee room"),
        ({"knee_room_cm": (110, 45, 60)}, "a leg is in the knee room"),
        ({"size_cm": (120, 60, 74)}, "it is 120 × 60 × 75 cm, and must be 120 × 60 × 74 cm"),
        ({"top_material": "oak"}, "its top is of pine, and must be of oak"),
        ({"stock": "44x44, 27"}, "its section of 18 × 94 mm is not in the stock"),
        ({"stock": "18"}, "its top of 27 mm is not in the stock"),
        ({"push_n": 60}, "it tips under a push of 5"),
        ({"tipping_factor": 10}, "it tips with"),
        ({"sway_mm": 1}, "it sways"),
    ],
)
def test_each_part_of_the_brief_is_checked(duty, unmet):
    check = checked(**duty)
    assert [fault[: len(unmet or "")] for fault in check.unmet] == [unmet] * bool(unmet)
    assert check.figures["meets_brief"] == (not unmet) == check.verdict.startswith("It meets")


def test_each_limit_that_is_broken_is_named():
    brief = Brief(BriefSettings())
    assert brief.unmet(Figures(9, 5, 5, 100, 100, 200, 62.5, 50, 15)) == []
    faults = brief.unmet(Figures(9, 5.1, 5.2, 99, 98, 199, 62, 49, 14))
    figures = "5.1 mm", "5.2 mm", "99 kg", "98 kg", "199 N", "62 kg", "49 N", "14°"
    assert all(figure in fault for figure, fault in zip(figures, faults, strict=True))


def test_the_first_lines_say_what_tips_it_and_who_may_sit():
    check = checked()
    tips, sits = check.headlines
    assert f"a level push of {check.quick.push_tip_n:.1f} N" in tips
    assert check.figures["adult_may_sit"] == ("may sit" in sits)
    assert check.figures["long_term_sag_mm"] == pytest.approx(1.6 * check.quick.sag_mm)


def test_build_checks_a_design_against_a_brief_with_units(tmp_path):
    brief = '[duty]\nknee_room_cm = "24 x 18 x 26 in"\nload_kg = "110 lb"\n'
    (tmp_path / "brief.toml").write_text(brief)
    figures = build(Design(TABLE), config=tmp_path / "brief.toml").figures
    assert figures["unmet"] == ["a long rail is in the knee room"]
    assert figures["sag_mm"] == pytest.approx(checked().quick.sag_mm, rel=0.005)
    assert "meets_brief" not in build(Design(TABLE)).figures


@pytest.mark.parametrize(
    ("duty", "cause"),
    [
        ({"knee_room_cm": [118, 40, 60]}, "118 cm wide leaves no room for legs.* most is 116.4 cm"),
        ({"knee_room_cm": [60, 70, 60]}, "70 cm deep is deeper than the top's 60 cm"),
        ({"knee_room_cm": [60, 40, 75]}, "75 cm high leaves no room for the top"),
        ({"size_cm": [100, 15, 110]}, "stands a tilt of 15° only with ballast"),
        ({"step_mm": 30}, "too coarse"),
        ({"sway_mm": 0.001}, "thickest top and legs of pine.*sways .* the limit is 0.001 mm$"),
        ({"load_kg": 1e5}, "it breaks or buckles under"),
    ],
)
def test_a_brief_that_plainly_cannot_be_met_is_refused_before_the_run(duty, cause, tmp_path):
    with pytest.raises(InputError, match=f"the brief cannot be met: .*{cause}"):
        start_run("furniture", tmp_path / "run", duty=duty)
    assert not (tmp_path / "run").exists()


def test_no_lighter_plain_table_passes():
    duty = BriefSettings(
        size_cm=(80, 50, 40), stock="18x44, 18x69, 34x34, 44x44, 18, 27", sway_mm=2, push_n=20
    )
    scorer = PlanScorer(brief := Brief(duty))
    best = scorer(lightest_plain_table(scorer), 0)
    assert scorer.passes(best)
    legs, rails = ((34, 34), (44, 44)), (None, (18, 44), (18, 69), (34, 34))
    scores = []
    for table in product(brief.stock.tops, legs, rails, (0, 1, 2), (0, 0.1, 0.2)):
        with suppress(LimitError):
            scores.append(scorer(plain_table(brief, *table), 0))
    passing = [score.fitness for score in scores if scorer.passes(score)]
    assert 0 < len(passing) < len(scores)
    assert max(passing) <= best.fitness
