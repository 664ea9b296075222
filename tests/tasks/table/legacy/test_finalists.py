import csv
import shutil
from xml.etree import ElementTree

import pytest
import trimesh

from lindenform.structures.furniture.legacy.frame import Frame
from lindenform.structures.furniture.legacy.joints import fold
from lindenform.structures.furniture.legacy.model import respond
from lindenform.structures.mesh_files.reading import read_mesh_file
from lindenform.tasks import InputError, build, evolve, load_design, open_run, resume
from lindenform.tasks.table.duty import Duty
from lindenform.tasks.table.legacy import finalists
from lindenform.tasks.table.legacy.brief import Brief, Figures
from lindenform.tasks.table.legacy.checking import by_one_grid
from lindenform.tasks.table.legacy.genetics import FurnitureGenetics
from lindenform.tasks.table.legacy.references import lightest_plain_table, plain_table
from lindenform.tasks.table.legacy.scoring import FurnitureScorer

# A run that states its wood is one that release 0.2 stored.
COFFEE = {"size_cm": [80, 50, 40], "material": "pine", "load_kg": 20, "wood": "isotropic"}
QUICK = {"preset": "furniture", "duty": COFFEE, "workers": 1, "media": False}


@pytest.fixture(scope="module")
def unchecked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("furniture") / "run"
    extras = {"check": False, "alternatives": 3, "printer_bed_mm": [100, 200, 100]}
    return evolve("table", folder, population=9, generations=20, furniture=extras, **QUICK)


def test_a_run_gives_what_is_needed_to_make_the_table(unchecked):
    figures, files = unchecked.figures, unchecked.files
    assert (figures["meets_brief"], figures["unmet"], figures["checked"]) == (True, [], False)
    assert "by the quick model alone" in unchecked.notes[0]
    assert figures["mass_kg"] <= figures["plain_mass_kg"]
    mesh = trimesh.load(files["STL"])
    assert mesh.is_watertight
    assert mesh.extents == pytest.approx([800, 500, 400])
    assert mesh.volume / 1e6 == pytest.approx(
        build(unchecked.champion).figures["volume_litres"], 1e-4
    )
    packed = read_mesh_file(files["3MF"])
    assert packed.unit_m == 0.001
    volume = trimesh.triangles.mass_properties(packed.parts[0].triangles)["volume"]
    assert volume == pytest.approx(mesh.volume, rel=1e-5)
    assert trimesh.load(files["Scale model"]).extents == pytest.approx([100, 160, 80])
    assert ElementTree.parse(files["Drawing"]).getroot().tag.endswith("svg")
    assert all(f"<!-- {size} -->" in files["Drawing"].read_text() for size in (800, 500, 400))
    pieces = csv.DictReader(files["Cut list"].read_text().splitlines())
    assert sum(int(row["count"]) for row in pieces) == figures["pieces"]


def test_the_alternatives_each_stand_in_another_way_and_meet_the_brief(unchecked):
    rows = list(csv.DictReader(unchecked.files["Alternatives"].read_text().splitlines()))
    assert len({unchecked.figures["stance"], *(row["stance"] for row in rows)}) == 4
    for row in rows:
        assert max(float(row["sag_mm"]), float(row["sway_mm"])) <= 5
        assert build(unchecked.champion.parent / row["design"]).figures["size_mm"] == [
            800,
            500,
            400,
        ]


def test_a_resumed_run_equals_an_unbroken_one_and_stays_furniture(unchecked, tmp_path):
    extras = {"check": False, "alternatives": 0}
    evolve("table", tmp_path, population=9, generations=17, furniture=extras, **QUICK)
    again = resume(tmp_path, generations=20, workers=1, media=False)
    for name in ("champion.lsys", "history.csv"):
        assert (tmp_path / name).read_text() == (unchecked.champion.parent / name).read_text()
    assert again.figures["alternatives"] == 0
    with open_run(tmp_path, workers=1) as run, pytest.raises(InputError, match="start a new one"):
        run.configure({"objective": "paper"})


@pytest.mark.parametrize(("first_sway_mm", "is_mended"), [(5.5, True), (1e6, False)])
def test_a_champion_that_fails_its_test_is_mended_or_said_to_fail(
    first_sway_mm, is_mended, unchecked, tmp_path, monkeypatch
):
    tested = []

    def harsher(frame, brief, spot_mm):
        """A stress test that finds more sway than the quick model does, always by one factor."""
        quarter = Frame(frame.top, fold(frame.pieces))
        tested.append(1 / respond(quarter, brief.material, 1, 1).racking_n_per_mm)
        return Figures(1, 1, first_sway_mm * tested[-1] / tested[0], 999, 999, 45), None

    monkeypatch.setattr(finalists, "by_stress", harsher)
    monkeypatch.setattr(finalists, "lightest_plain_table", lambda scorer: None)
    with open_run(shutil.copytree(unchecked.champion.parent, tmp_path / "run"), workers=1) as run:
        run.configure({"furniture.check": True})
        champion = finalists.Finals(run).champion()
    assert tested[-1] < tested[0]
    assert [fault[:8] for fault in champion.unmet] == ([] if is_mended else ["it sways"])


def test_the_champion_is_put_through_stress_and_a_brief_that_it_misses_is_named(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("lindenform.structures.strength.cut_cells.sizing._CELLS", (80, 160, 320))
    monkeypatch.setattr(finalists, "lightest_plain_table", lambda scorer: None)
    duty = COFFEE | {"tilt_deg": 60}
    result = evolve(
        "table",
        tmp_path,
        population=2,
        generations=1,
        designs=["coffee-table"],
        **QUICK | {"duty": duty},
    )
    figures = result.figures
    assert (figures["checked"], figures["meets_brief"]) == (True, False)
    assert any(fault.endswith("and must stand 60°") for fault in figures["unmet"])
    assert figures["mass_kg"] == pytest.approx(0.45 * figures["volume_litres"], rel=1e-3)
    assert result.files["Stress report"].exists()


def test_the_quick_model_is_near_the_solid_one():
    brief = Brief(Duty(material="pine", load_kg=50))
    plan = FurnitureGenetics(brief).read(load_design("pine-desk").text)
    quick, spot_mm = FurnitureScorer(brief, slippery=False).examine(plan)
    solid = by_one_grid(build("pine-desk").frame, brief, spot_mm, Figures(0, 0, 0, 1e9, 0, 0))
    assert quick[1:3] == pytest.approx(solid[1:3], rel=0.12)
    assert (quick[0], *quick[4:]) == pytest.approx((solid[0], *solid[4:]), rel=0.06)


def test_no_plain_table_with_a_thinner_top_or_legs_passes():
    brief = Brief(Duty(material="pine", size_cm=(80, 50, 40), load_kg=40, sway_mm=2))
    scorer = FurnitureScorer(brief, slippery=False)
    best = lightest_plain_table(scorer)
    figures = scorer.examine(best)[0]
    assert brief.unmet(figures) == []
    for top, legs in ((top, legs) for top in range(4, 11) for legs in range(8, 24, 2)):
        other = scorer.examine(plain_table(brief, top, legs, (0.1, 0.1)))[0]
        assert other.mass_kg >= figures.mass_kg or brief.unmet(other)


def test_a_single_alternative_is_counted_in_the_singular(tmp_path, monkeypatch):
    monkeypatch.setattr(finalists.Finals, "alternatives", lambda _, champion: [champion])
    extras = {"check": False, "alternatives": 2}
    result = evolve("table", tmp_path, population=2, generations=1, furniture=extras, **QUICK)
    assert "1 other stance met the brief." in result.notes
