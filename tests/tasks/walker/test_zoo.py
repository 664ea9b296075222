"""MAP-Elites over creatures: descriptors, the confirming of elites, and the report."""

import csv
import runpy
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from lindenform.core.errors import InputError
from lindenform.creatures.body_figures import kinematic_tree
from lindenform.evolve.confirming import with_confirmed_elites
from lindenform.evolve.problem import Member, Score
from lindenform.tasks import build, evolve, gait_problem, open_run, resume, start_run, walk
from lindenform.tasks.walker.descriptors import DescriptorSettings, Niche, Species, map_labels

TINY = {"population": 8, "max_redraws": 0, "workers": 1, "walk.seconds": 0.5}
TINY |= {"preset": "zoo", "body.max_joints": 4, "scoring.tuning_rounds": 1}


def height(trace):
    return trace.centre_m[:, 2].mean()


OWN = [(height, 0, 0.2, 2), (lambda trace: trace.body.joints, 2, 4, 2)]


def rows_of(folder):
    return list(csv.DictReader((folder / "zoo.csv").read_text().splitlines()))


def test_a_zoo_has_an_audited_design_and_a_film_for_each_niche(tmp_path, short_films):
    designs = ["trotter", "sprinter"]
    small = TINY | {"population": 2, "body.max_joints": 12, "walk.seconds": 1}
    result = evolve(
        "walker", tmp_path, designs=designs, generations=2, films={"width": 160}, **small
    )
    rows, page = rows_of(tmp_path), (tmp_path / "report.html").read_text()
    assert len({row["design"] for row in rows}) == result.figures["niches"]
    for row in rows:
        figures = build(tmp_path / row["design"]).figures
        assert (figures["bars"], figures["joints"]) == (int(row["bars"]), int(row["joints"]))
        assert (tmp_path / row["design"]).with_suffix(".mp4").exists() == (row["passed"] == "True")
    best = rows[0]
    assert (best["locomotion"], best["symmetry"], best["limbs"]) == ("walks", "bilateral", "6")
    # The champion's film, that of them all, and one in each cell of the map.
    assert page.count("<video") == 2 + result.figures["niches_passed"] > 2
    assert "<th>walks, bilateral</th>" in page


def test_a_user_s_descriptors_make_the_map_and_must_be_given_again(tmp_path, one_audit):
    own = {**TINY, "descriptors": OWN}
    with start_run("walker", tmp_path / "a", generations=2, **own) as run:
        run.step()
    with pytest.raises(InputError, match="niches come from your function 'height'"):
        resume(tmp_path / "a", media=False)
    with open_run(tmp_path / "a") as run:
        assert run.task.niche(run.best).labels[0] in ("height 0 to 0.1", "height 0.1 to 0.2")
    resume(tmp_path / "a", descriptors=OWN, workers=1, media=False)
    with start_run("walker", tmp_path / "b", generations=2, **own) as run:
        run.advance()
        texts = {run.task.design(member.genome).text for member in run.population}
    rows = rows_of(tmp_path / "a")
    assert {(tmp_path / "a" / row["design"]).read_text() for row in rows} == texts
    assert 1 < len(rows) <= 4
    for row in rows:
        assert row["lambda"] == f"{row['joints']}.0"
        seen = height(walk(tmp_path / "a" / row["design"], seconds=0.5, trace=True).trace)
        assert float(row["height"]) == pytest.approx(seen, abs=0.05)


@pytest.mark.parametrize(
    ("descriptors", "message"),
    [
        ([(height, 0, 1)], "each as .function, low, high, bins"),
        (height, "are a list"),
        ([("height", 0, 1, 4)], "each as"),
        ([(height, 1, 0, 4)], "must be below its high"),
        ([(height, 0, 1, 0)], "bins"),
        (
            [(lambda trace: trace.body.legs, 0, 1, 4)],
            "descriptor 'lambda' raised .*no figure 'legs'",
        ),
        ([(lambda trace: np.nan, 0, 1, 4)], "not a finite number"),
    ],
)
def test_a_bad_descriptor_is_named(tmp_path, descriptors, message):
    with pytest.raises(InputError, match=message):
        evolve("walker", tmp_path, descriptors=descriptors, generations=1, media=False, **TINY)


def test_values_past_the_ends_fall_in_the_outer_bins():
    axis = DescriptorSettings("descriptor:f", 0, 1, 4).axis
    bins = [Niche.of([axis], [x]).bins for x in (-5, 0.24, 0.25, 0.99, 7)]
    assert bins == [(0,), (0,), (1,), (3,), (3,)]


def test_the_map_is_in_the_order_of_its_bins():
    niches = [Niche.of(Species.axes, v) for v in ((2, 0, 12, 40), (0, 1, 2, 5), (0, 1, 4, 6))]
    rows, columns = map_labels(niches)
    assert rows == ["walks, bilateral", "crawls, none"]
    assert columns == ["1-2 limbs, small", "3-4 limbs, medium", "7+ limbs, large"]


def test_only_confirmed_members_and_close_heirs_may_take_a_niche():
    def member(number, niche, fitness, parent=None):
        parents = () if parent is None else (parent,)
        return Member(None, Score(fitness, (niche,)), bytes([number]), number, parents)

    def confirm(members):
        tried.extend(each.id for each in members)
        return members

    settings = SimpleNamespace(initial_threshold=1.0)
    problem = SimpleNamespace(
        niche=lambda m: m.score.measures,
        kin=lambda m: m.id % 15,
        settings=settings,
        failure_fitness=0,
    )
    elites, tried = [member(1, 0, 4.2), member(2, 1, 4.2), member(3, 2, 4.2)], []
    children = {
        "an heir, a little better": member(10, 0, 4.4, parent=1),
        "a stranger, as much better": member(11, 1, 4.4, parent=1),
        "an heir, much better": member(12, 2, 6.0, parent=3),
        "the second best in that niche": member(13, 2, 5.0, parent=1),
        "in an empty niche": member(14, 3, 1.5, parent=1),
        "there, but too slow": member(15, 4, 0.5, parent=1),
        "in an empty niche, behind an elite of its kin": member(16, 5, 4.0, parent=1),
    }
    settled = with_confirmed_elites(list(children.values()), elites, problem, confirm)
    assert sorted(tried) == [11, 12, 14]
    assert [each.id for each in settled if each.score.measures] == [10, 11, 12, 14]


def test_a_kinematic_tree_holds_one_niche_for_each_way_of_moving(tmp_path):
    with start_run("walker", tmp_path, generations=3, **TINY | {"population": 30}) as run:
        run.advance()
        trees = [
            (kinematic_tree(run.task.scorer.robot(m.genome).body), run.task.niche(m).bins[0])
            for m in run.population
        ]
    assert len(set(trees)) == len(trees) > 2


def test_scores_and_traces_come_from_one_simulation():
    problem = gait_problem("trotter", seconds=1, drag_weight=0)
    xs = problem.initial + np.array([[0], [1], [-1]]) * problem.steps
    scores, traces = problem.evaluate_many(xs)
    assert scores.tolist() == problem.score_many(xs).tolist()
    forward = traces[0].centre_m[-1, 0] - traces[0].centre_m[0, 0]
    assert scores[0] == pytest.approx(forward * traces[0].upright[1:].mean() ** 2, rel=0.05)
    assert traces[0].body.bars == build("trotter").figures["bars"]


def test_the_pyribs_example_fills_cells(monkeypatch, capsys):
    # Or pyribs compiles its own small functions, for ten seconds in each process.
    with monkeypatch.context() as patch:
        patch.setattr("numba.config.DISABLE_JIT", True)
        import_module("ribs.emitters")
    example = Path(__file__).parents[3] / "examples/pyribs_gaits.py"
    monkeypatch.setattr("sys.argv", [str(example), "2", "trotter"])
    runpy.run_path(str(example))
    said = capsys.readouterr().out.split()
    assert int(said[1]) > 1
    assert float(said[-1]) > 3
