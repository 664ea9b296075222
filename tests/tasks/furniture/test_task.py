import csv
import json
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import pytest
import trimesh

from lindenform.structures.mesh_files.reading import read_mesh_file
from lindenform.tasks import build, evolve, load_design, load_specimen, open_run, start_run
from lindenform.tasks.furniture import checking, finalists
from lindenform.tasks.furniture.brief import NEVER
from lindenform.tasks.furniture.settings import BriefSettings

STOCK = "18x44, 18x69, 34x34, 44x44, 12, 18"
COFFEE = {"size_cm": [80, 50, 40], "top_material": "birch-plywood", "load_kg": 20, "push_n": 20}
QUICK = {"duty": COFFEE | {"stock": STOCK, "sway_mm": 2}, "workers": 1, "media": False}


@pytest.fixture(scope="module")
def unchecked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("furniture") / "run"
    extras = {"check": False, "alternatives": 2, "printer_bed_mm": [100, 200, 100]}
    return evolve("furniture", folder, population=8, generations=12, furniture=extras, **QUICK)


def test_a_run_gives_what_is_needed_to_make_the_table(unchecked):
    figures, files = unchecked.figures, unchecked.files
    assert (figures["meets_brief"], figures["unmet"], figures["checked"]) == (True, [], False)
    assert "by the frame model alone" in unchecked.notes[0]
    assert unchecked.notes[1].startswith("It tips under a level push")
    assert figures["mass_kg"] <= figures["plain_mass_kg"]
    mesh = trimesh.load(files["STL"])
    assert mesh.is_watertight
    assert mesh.extents == pytest.approx([800, 500, 400])
    parts = read_mesh_file(files["3MF"]).parts
    assert (parts[0].name, len(parts)) == ("top", figures["pieces"])
    for source, given in (
        (files["3MF"], {"material": "pine", "parts": {"top": "birch-plywood"}}),
        (unchecked.champion, {}),
    ):
        assert load_specimen(source, **given).mass_kg == pytest.approx(figures["mass_kg"], rel=1e-3)
    assert trimesh.load(files["Scale model"]).extents == pytest.approx([100, 160, 80])
    for name in ("Drawing", "Exploded view", "Parts"):
        assert ElementTree.parse(files[name]).getroot().tag.endswith("svg")
    assert all(f"<!-- {size} -->" in files["Drawing"].read_text() for size in (800, 500, 400))
    rows = list(csv.DictReader(files["Cut list"].read_text("utf-8").splitlines()))
    assert sum(int(row["count"]) for row in rows) == figures["pieces"]
    assert all(row["joins"] and row["end_cuts"] for row in rows)
    page = files["Report"].read_text("utf-8")
    assert all(heading in page for heading in ("What to buy", "Joints", "Putting it together"))
    built = build(unchecked.champion.parent).figures
    assert (built["meets_brief"], built["sag_mm"]) == (True, figures["sag_mm"])


def test_the_alternatives_each_stand_in_another_way_and_meet_the_brief(unchecked):
    rows = list(csv.DictReader(unchecked.files["Alternatives"].read_text().splitlines()))
    assert len({unchecked.figures["stance"], *(row["stance"] for row in rows)}) == 3
    folder = unchecked.champion.parent
    for row in rows:
        assert build(folder / row["design"], config=folder / "config.toml").figures["meets_brief"]


@pytest.mark.parametrize(("first_sway_mm", "is_mended"), [(2.2, True), (1e6, False)])
def test_a_champion_that_fails_its_test_is_mended_or_said_to_fail(
    first_sway_mm, is_mended, unchecked, tmp_path, monkeypatch
):
    tested = []

    def harsher(check):
        """A stress test that finds more sway than the frame model does, always by one factor."""
        tested.append(check.quick.sway_mm)
        sway_mm = first_sway_mm * tested[-1] / tested[0]
        return replace(check, solid=check.quick._replace(sway_mm=sway_mm, joint_load_kg=NEVER))

    monkeypatch.setattr(checking, "_with_stress", harsher)
    with open_run(shutil.copytree(unchecked.champion.parent, tmp_path / "run"), workers=1) as run:
        run.configure({"furniture.check": True})
        unmet = finalists.Finals(run).champion.check.unmet
    assert tested[-1] < tested[0] or not is_mended
    assert [fault[:8] for fault in unmet] == ([] if is_mended else ["it sways"])


def test_the_report_and_its_stress_report_give_one_figure_for_one_thing(tmp_path, coarse_cells):
    options = QUICK | {"duty": QUICK["duty"] | {"tilt_deg": 60}, "furniture": {"alternatives": 0}}
    figures = evolve("furniture", tmp_path, population=2, generations=1, **options).figures
    assert (figures["checked"], figures["meets_brief"]) == (True, False)
    assert any(fault.endswith("and must stand 60°") for fault in figures["unmet"])
    stress = json.loads((tmp_path / "stress/stress.json").read_text("utf-8"))
    names = {
        "sag_mm": "deflection_mm",
        "sway_mm": "racking_mm",
        "failure_load_kg": "anywhere_strength_kg",
    }
    for key in (*names, "mass_kg", "push_tip_n", "long_term_sag_mm"):
        assert figures[key] == stress[names.get(key, key)]
    assert figures["failure_load_kg"] <= min(stress["yield_load_kg"], stress["buckling_load_kg"])
    for key in ("edge_load_kg", "tilt_angle_deg"):
        assert figures[key] == stress["statics"][key]
    assert figures["adult_may_sit"] <= stress["adult_may_sit"]


@pytest.mark.parametrize(
    "options",
    [
        {"preset": "furniture"},
        {"objective": "furniture", "walls": "strict", "encoding": "full"},
        {"duty": {"top_material": "oak"}},
        {"designs": ["writing-desk"]},
        {"designs": ["pine-desk"]},
    ],
)
def test_the_table_task_hands_a_new_brief_to_this_one(options, tmp_path):
    with start_run("table", tmp_path, workers=1, **options) as run:
        assert run.task.name == "furniture"


def test_a_config_that_release_0_2_stored_stays_under_its_rules(tmp_path):
    (tmp_path / "old.toml").write_text('format = 2\npreset = "furniture"\n')
    with start_run("table", tmp_path / "run", config=tmp_path / "old.toml", workers=1) as run:
        assert (run.task.name, run.task.brief.material.grain) == ("table", None)
    with start_run("table", tmp_path / "again", config=tmp_path / "run/config.toml") as run:
        assert run.task.name == "table"


def test_a_run_of_release_0_2_is_evolved_again_under_its_own_brief(tmp_path):
    duty = 'material = "oak"\nload_kg = 60\nknee_room_cm = [60, 45, 65]\nbulk = 1.3\n'
    (tmp_path / "config.toml").write_text(f'format = 2\ntask = "table"\n[duty]\n{duty}')
    (tmp_path / "champion.lsys").write_text(load_design("pine-desk").text)
    with start_run("furniture", tmp_path / "new", designs=[tmp_path], workers=1) as run:
        assert run.settings.duty == BriefSettings(
            material="oak", load_kg=60, knee_room_cm=(60, 45, 65)
        )


def test_no_part_of_a_brief_is_silently_ignored(tmp_path, caplog):
    def started(name, **options):
        with start_run("table", tmp_path / name, workers=1, **options) as run:
            return run.settings

    assert started("a", duty={"load_kg": 500}).objective == "paper"
    assert "duty.load_kg would have no effect: only the physical objective" in caplog.text
    assert started("b", duty={"size_cm": [90, 50, 40]}).objective == "furniture"
    assert "duty.size_cm is part of a brief, so this is a furniture run" in caplog.text
    assert started("c", duty={"size_cm": [90, 50, 40]}, preset="physical").objective == "physical"
    assert "duty.size_cm would have no effect" in caplog.text
    sized = started("d", preset="furniture", grid=[30, 19, 15], duty={"voxel_size_m": 0.04})
    assert sized.duty.size_cm == (120, 60, 76)
