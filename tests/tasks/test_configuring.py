"""Layers of settings, what they imply, and the notes on those that have no effect."""

import re
from dataclasses import replace

import pytest

from lindenform.cli.main import main
from lindenform.cli.options import assignments
from lindenform.core.config_file import read_toml
from lindenform.core.notes import holding_notes
from lindenform.core.setting_rules import CHANGED, GIVEN, Implication, imply
from lindenform.core.settings import as_table, flattened
from lindenform.evolve.problem import SearchSettings
from lindenform.tasks import InputError, evolve, load_design, open_run, start_run, study, toolbox
from lindenform.tasks.configuring import new_settings, new_task
from lindenform.tasks.registry import task_named

SMALL = {"population": 4, "generations": 1, "max_redraws": 0, "workers": 1, "media": False}


def settings(task, config=None, designs=(), **changes):
    return new_settings(task_named(task), list(map(load_design, designs)), config, changes)


def test_rows_apply_in_order_and_never_change_what_was_stated():
    rows = [
        Implication(
            {"islands": CHANGED}, {"selection": "lineages", "elites": 5}, "{key} is {value}"
        ),
        Implication(
            {"selection": "lineages"}, lambda asked: {"elites": asked["islands"]}, "second"
        ),
        Implication({"seed": GIVEN}, {"migrants": 9}, "third", unless=lambda asked: asked["seed"]),
    ]
    assert imply(rows, SearchSettings(), {"islands": 3, "seed": 1}) == (
        {"selection": "lineages", "elites": 3},
        ["islands is 3. This sets selection=lineages", "second. This sets elites=3"],
    )
    assert imply(rows, SearchSettings(), {"Selection": " Lineages", "elites": 7}) == ({}, [])
    assert imply(rows, SearchSettings(), {"islands": "many", "seed": 0})[0] == {"migrants": 9}


@pytest.mark.parametrize(
    ("task", "changes", "designs"),
    [
        ("walker", {"body.servo": "classic"}, []),
        ("walker", {"body.max_joints": 6}, []),
        ("walker", {"objective": "jump"}, []),
        ("walker", {}, ["hornby-hinge"]),
        ("table", {"objective": "paper, function:f"}, []),
        ("solid", {"objective": "choice"}, []),
        ("solid", {"genome.depth": 2}, []),
        ("surface", {}, ["canopy"]),
    ],
    ids=str,
)
def test_every_key_that_changes_unasked_is_printed(task, changes, designs):
    with holding_notes() as notes:
        now = flattened(as_table(settings(task, None, designs, **changes)))
    usual = flattened(as_table(task_named(task).defaults))
    unasked = {key for key in now if now[key] != usual.get(key)} - changes.keys()
    assert unasked
    assert unasked == set(re.findall(r"(?:sets?|,) ([\w.]+)=", " ".join(notes)))


def test_an_error_names_its_own_line_and_later_layers_win(tmp_path):
    text = (
        'preset = "furniture"\n[duty]\nsize_cm = [150, 75, 74]\nload_kg = 60\nmaterial = "okay"\n'
    )
    (config := tmp_path / "oak.toml").write_text(text + "tilt_deg = 12")
    with pytest.raises(InputError, match=r"oak\.toml, line 5: .*okay"):
        new_task(task_named("table"), (), config, {})
    duty = new_task(task_named("table"), (), config, {"duty.material": "pine"}).settings.duty
    assert (duty.material, duty.load_kg) == ("pine", 60)
    config.write_text("[body]\nmin_bars = 50\nmax_bars = 40")
    assert settings("walker", config, body={"max_bars": 60}).body.min_bars == 50
    with pytest.raises(InputError, match=r"^seed must be"):
        settings("walker", config, seed=-1, body={"max_bars": 60})


def test_a_path_is_found_from_the_layer_that_names_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    for name in ("in/a.csg", "b.csg"):
        (tmp_path / name).write_text("box")
    (config := tmp_path / "in/c.toml").write_text("target = 'a.csg'")
    assert settings("solid", config).target == str(tmp_path / "in/a.csg")
    assert settings("solid", config, target="b.csg").target == str(tmp_path / "b.csg")


def test_a_setting_with_no_effect_gets_one_note_by_every_route(tmp_path, caplog):
    (config := tmp_path / "c.toml").write_text("width = 30\nmigrants = 3\nelites = 1")
    options = {"config": config, "fitness": "sum"}
    routes = [
        lambda: evolve("family", tmp_path / "a", **options, **SMALL),
        lambda: study(
            "family", tmp_path / "b", trials=2, vary={"mutation": [0, 1]}, **options, **SMALL
        ),
        lambda: toolbox("family", **options),
    ]
    for route in routes:
        caplog.clear()
        route()
        noted = re.findall(r"note: (\w+) would have no effect", caplog.text)
        assert noted == ["width", "migrants", "elites"]
    saved = tmp_path / "a/config.toml"
    saved.write_text(saved.read_text().replace("width = 30", "width = 31"))
    with open_run(tmp_path / "a", workers=1) as run:
        run.configure({"width": 32})
        assert (run.settings.width, len(run.warnings)) == (32, 1)
    assert caplog.text.count("width would have no effect") == 3


def test_a_duty_that_no_objective_reads_gets_a_note(tmp_path, caplog):
    with start_run("table", tmp_path, duty={"load_kg": 500}, population=4, workers=1) as run:
        run.configure({"duty.load_kg": 400})
    assert caplog.text.count("duty.load_kg would have no effect") == 2


def test_neurons_that_the_legged_plan_never_grows_get_a_note(tmp_path, caplog):
    with start_run("walker", tmp_path, body={"neural": True, "plan": "legged"}, workers=1) as run:
        assert run.settings.scoring.engine == "batch"
    assert settings("walker", body={"neural": True}).scoring.engine == "pybullet"
    assert "body.neural would have no effect" in caplog.text


@pytest.mark.parametrize(("bar_m", "plan"), [(0.05, "legged"), (0.1, "free")])
def test_a_short_reach_keeps_the_legged_plan_if_the_bars_are_short_too(bar_m, plan):
    assert settings("walker", body={"max_reach_m": 0.6, "bar_length_m": bar_m}).body.plan == plan


def test_a_run_that_starts_from_a_folder_takes_its_conditions(tmp_path, caplog):
    (tmp_path / "champion.lsys").write_text(load_design("quadruped").text)
    (tmp_path / "map.csv").write_text("0,0\n0,0")
    walk = 'friction = 0.3\npayload_kg = 2.0\nheight_map = "map.csv"'
    config = f'task = "walker"\nseed = 5\nobjective = "carry"\n[walk]\n{walk}'
    (tmp_path / "config.toml").write_text(config)
    taken = settings("walker", None, [tmp_path])
    assert (taken.objective, taken.seed) == ("carry", 0)
    assert (taken.walk.friction, taken.walk.payload_kg) == (0.3, 2)
    assert "walk.friction=0.3, walk.payload_kg=2.0" in caplog.text
    changed = settings("walker", None, [tmp_path], walk={"friction": 0.5, "terrain": "slope"})
    assert changed.walk == replace(taken.walk, friction=0.5, terrain="slope", height_map="")


def test_motors_that_no_export_reads_get_a_note(tmp_path, caplog):
    for flags, wanted in (
        ("", 1),
        (f"--export {tmp_path}/r.urdf", 1),
        (f"--export {tmp_path}/r.xml", 0),
    ):
        caplog.clear()
        with pytest.raises(SystemExit, match=r"^0$"):
            main(f"build quadruped --motors torque {flags}".split())
        assert caplog.text.count("--motors has no effect") == wanted


def test_values_are_read_as_people_type_them():
    typed = [
        "walk.seconds=.3",
        "recombination=.5",
        "walk.self_collision=True",
        "walk.payload_kg=2,5",
    ]
    read = settings("walker", **assignments(typed))
    assert (read.walk.seconds, read.recombination) == (0.3, 0.5)
    assert (read.walk.self_collision, read.walk.payload_kg) == (True, 2.5)
    with pytest.raises(InputError, match="write decimals with a point"):
        settings("walker", **assignments(["recombination=0,5"]))


@pytest.mark.parametrize(
    ("line", "mended"),
    [
        ("load_kg = 50 kg", 'load_kg = "50 kg"'),
        ("deflection_mm = 2,5  # sag", "deflection_mm = 2.5"),
        ("population = 1,000", "population = 1000"),
        ("seconds = .3", "seconds = 0.3"),
        ("check = False", "check = false"),
        ("material: oak", 'material = "oak"'),
        ("size_cm = 120, 60, 75", "size_cm = [120, 60, 75]"),
    ],
)
def test_a_line_that_is_not_toml_is_shown_as_it_should_be(line, mended, tmp_path):
    (path := tmp_path / "c.toml").write_text(f"seed = 1\n{line}\n")
    with pytest.raises(InputError, match=f"line 2: .*; write {re.escape(mended)}$"):
        read_toml(path)
