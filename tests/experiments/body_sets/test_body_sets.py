"""The bodies that ship, and the command that makes another set."""

import csv
import json
import shutil
from collections import Counter

import gymnasium
import pytest

from lindenform.cli.main import main
from lindenform.creatures.body_figures import kinematic_tree
from lindenform.creatures.growth import grow
from lindenform.evolve.seeding import seeded
from lindenform.experiments.body_sets import gathering, search
from lindenform.grammar.body_sets import SHIPPED, SPLITS, shipped_set
from lindenform.tasks import InputError, audit, load_design, suite

ROWS = shipped_set().rows


def test_the_splits_share_no_run_and_the_unseen_trees_are_in_no_other():
    bodies = {name: grow(load_design(name).genome).body for name in ROWS}
    assert len({body.digest for body in bodies.values()}) == len(ROWS) == 1000
    counts = Counter(map(kinematic_tree, bodies.values()))
    assert len(counts) >= 150
    assert max(counts.values()) <= 50
    trees, runs = {}, {}
    for split in SPLITS:
        trees[split] = {kinematic_tree(bodies[name]) for name in shipped_set().names(split)}
        runs[split] = {ROWS[name]["run"] for name in shipped_set().names(split)}
    assert trees["validation"] | trees["test"] <= trees["train"]
    assert trees["unseen"]
    assert not trees["unseen"] & trees["train"]
    assert not runs["train"] & (runs["validation"] | runs["test"] | runs["unseen"])
    assert not runs["validation"] & runs["test"]
    assert {row["plan"] for row in ROWS.values()} == {"open", "legged"}
    assert len({row["tree"] for row in ROWS.values()}) == len(trees["train"] | trees["unseen"])


def test_a_body_passes_the_audit_that_it_was_given():
    name = next(name for name, row in ROWS.items() if row["joints"] == "4")
    verdict = audit(f"bodies/{ROWS[name]['split']}/{name.upper()}", **search.AUDIT)
    assert verdict.passed
    assert verdict.audited_m / 3 == pytest.approx(float(ROWS[name]["audited_m_s"]), rel=0.1)


def test_a_set_is_made_resumed_and_used(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("lindenform.experiments.learning.protocol.EPISODE_STEPS", 75)
    flags = (
        "--benchmark --bodies 1 --seed 2 --workers 1 --set effort.genomes=60 --set effort.kept=2"
    )
    line = ["suite", *flags.split(), "--set", "effort.least_m=0.3", "--set", "body.max_joints=8"]
    with pytest.raises(SystemExit, match="0"):
        main([*line, "--json", "--out", str(tmp_path)])
    assert json.loads(capsys.readouterr().out)["bodies"] == 1
    (row,) = csv.DictReader((tmp_path / "bodies.csv").open())
    env = gymnasium.make("Lindenform/Locomotion-v1", designs=tmp_path / row["split"])
    assert env.unwrapped.bodies == ["body-0000"]
    assert load_design(tmp_path / "body-0000").text != load_design("body-0000").text
    assert float(row["evolved_return"]) > float(row["still_return"]) + 5
    assert "<img" in (tmp_path / "report.html").read_text("utf-8")
    packed = (tmp_path / "designs.json.gz").read_bytes()
    monkeypatch.setattr(search, "evolve_bodies", None)
    monkeypatch.setattr(search, "partial", lambda *_: print)
    with pytest.raises(SystemExit, match="0"):
        main([*line, "--out", str(tmp_path)])
    assert (tmp_path / "designs.json.gz").read_bytes() == packed
    with pytest.raises(InputError, match="other settings"):
        suite(tmp_path, bodies=1, seed=2, workers=1)


def test_a_run_passes_over_the_trees_that_are_full():
    scorer = search.scorer_of(0, {})
    with seeded(0, "test"):
        usual = search._elites(scorer, 20, ())
    with seeded(0, "test"):
        others = search._elites(scorer, 20, usual.keys())
    assert usual and others
    assert not usual.keys() & others.keys()


def test_no_tree_gets_more_than_a_twentieth_and_barren_runs_end_the_search(tmp_path):
    from lindenform.evolve.workers import Workers

    def run(shares, seed):
        rows = [*ROWS.values()][seed * 4 : seed * 4 + 4]
        return [row | {"design": load_design(row["name"]).text} for row in rows]

    kept = gathering.gather(tmp_path / "a", 20, 0, run, Workers(1), lambda *_: None)
    assert (len(kept), max(Counter(row["tree"] for row in kept).values())) == (20, 1)
    with pytest.raises(InputError, match="stopped giving new bodies"):
        gathering.gather(
            tmp_path / "b", 20, 0, lambda shares, seed: run(shares, 0), Workers(1), print
        )


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"generations": 3}, "no setting generations"),
        ({"body": {"plan": "free"}}, "no setting body.plan"),
        ({"effort": {"genome": 3}}, "did you mean 'effort.genomes'"),
        ({"body": {"servo_model": "ideal"}}, "measured servos"),
    ],
)
def test_bad_settings_are_refused_before_any_work(settings, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        suite(tmp_path / "out", benchmark=True, **settings)
    assert not (tmp_path / "out").exists()


def test_a_table_opens_as_a_spreadsheet_saves_it_and_damage_is_named(tmp_path):
    shutil.copytree(SHIPPED, folder := tmp_path / "mine")
    text = (folder / "bodies.csv").read_text().replace(",", ";").replace("\n", "\r\n")
    (folder / "bodies.csv").write_bytes(text.encode("utf-16"))
    assert load_design(folder / "body-0003").text == load_design("body-0003").text
    (folder / "designs.json.gz").write_bytes((SHIPPED / "designs.json.gz").read_bytes()[:500])
    with pytest.raises(InputError, match=r"designs.json.gz.*damaged"):
        load_design(folder / "body-0003")
    (folder / "bodies.csv").write_text("name,split\nbody-0003,train\n")
    with pytest.raises(InputError, match="each row needs"):
        load_design(folder / "body-0003")
