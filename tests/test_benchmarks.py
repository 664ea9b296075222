"""Every benchmark runs, at a tiny size, and prints its figures."""

import re
import runpy
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "benchmarks"
# Each script's arguments, and a pattern in what it prints.
ROWS = {
    "against_release": ([ROOT, "--rounds", 1], "ratio .* champion identical, history identical"),
    "batch_engine": ([], r"joints: [\d.]+ ms a trial"),
    "encodings_and_search": (["out"], r"map-elites, bars: median [\d.]+ of 1, p = "),
    "environments": ([], r"(?s)a mix: [\d,]+ steps a second.*MB"),
    "families": (["--presets", "default", "paper"], r"paper; .*\n  mean miss .* \d+%"),
    "families_champion": ([], r"upside down, low, weight 0.01: \d+ are better"),
    "furniture": (["out"], r"coffee-table-pine\t.*\t(True|False)\n"),
    "gallery_audits": ([], r"paddlewheel bars 44, joints 20, .* audited -?\d"),
    "kits": (["out"], "'watertight': True"),
    "large_creature": (["out"], r"(?s)bars or more: [\d.]+.*audited_m"),
    "lattices": (["hausdorff"], r"random: median [\d.]+ to"),
    "legged": (["out", 0, "--ranks", "--workers", 1], r"median, audited_m \d.*mujoco \d.*ranks "),
    "learning": (["out", "baselines"], r'random-validation {"score": -?\d'),
    "limits": ([], r"(?s)times the size: .*\n2 of 2 as promised"),
    "plan_files": (["out", "radial"], r'radial-middle .*"tuned": \[\d'),
    "reflex_clips": ([], r"(?s)slalom .*push .*'fell': False"),
    "solid_matching": (["--picture", "match.jpg"], r"median over the meshes: [\d.]+%"),
    "stress_accuracy": ([], r"(?s)of processor.*askew [+-].*Navier \d.*desk deflection_mm \d"),
    "stress_side_by_side": (["sheet.jpg"], r"yield_load_kg +\d"),
    "table_study": (["out"], "full, strict against direct, strict: p = "),
    "time_to_walker": (["out"], r"quick to 5 m: inf.*\ntextbook to 5 m: "),
}
# These have tests of their own, below or in tests/studio/test_soak.py.
APART = {"gallery", "reflexes", "paper_pictures", "studio_soak", "zoo"}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys, short_films, one_audit, coarse_cells):
    """Run a script as the main program, in an empty folder, and give what it prints."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TINY", "1")
    monkeypatch.syspath_prepend(FOLDER)

    def run(name, *arguments):
        monkeypatch.setattr("sys.argv", [name, *map(str, arguments)])
        try:
            runpy.run_path(str(FOLDER / f"{name}.py"), run_name="__main__")
        except SystemExit as stop:
            assert not stop.code
        return capsys.readouterr().out

    yield run
    for script in FOLDER.glob("*.py"):
        if str(getattr(sys.modules.get(script.stem), "__file__", "")) == str(script):
            del sys.modules[script.stem]


def test_every_script_is_run_or_imported_by_one_that_is():
    texts = {script.stem: script.read_text("utf-8") for script in FOLDER.glob("*.py")}
    imported = set(re.findall(r"^(?:from|import) (\w+)", "\n".join(texts.values()), re.MULTILINE))
    assert texts.keys() - imported <= {*ROWS, *APART}


@pytest.mark.parametrize("name", ROWS)
def test_a_benchmark_prints_its_figures(name, run):
    arguments, pattern = ROWS[name]
    assert re.search(pattern, printed := run(name, *arguments)), printed


def test_the_pretraining_writes_a_policy(run):
    assert 'pretrained {"bodies": 1' in run("learning", "out", "pretrain")
    assert Path("out/pretrained/policy.json").exists()


def test_the_papers_pictures_are_drawn(run):
    run("families", "--presets", "paper", "--out", "runs")
    run("paper_pictures", "runs", "images")
    assert {path.name for path in Path("images").iterdir()} < {
        path.name for path in ROOT.glob("docs/images/*")
    }
    assert len(list(Path("images").iterdir())) == 5


def test_a_zoos_species_are_counted(run):
    Path("zoo").mkdir()
    rows = ["design,passed,audited_m,locomotion"]
    for name, metres in (("paddlewheel", 8), ("bounder", 4), ("raft", 1)):
        rows.append(f"{ROOT / 'videos' / name}.lsys,True,{metres},rolls")
    Path("zoo/zoo.csv").write_text("\n".join(rows))
    assert "3 passed, 2 at 3 m, 2 trees, 2 forms among those, best 8.00 m" in run("zoo", "zoo")


def test_the_gallery_is_filmed(run):
    run("gallery", "eel")
    names = {path.name for path in Path().iterdir()}
    assert names == {"eel.mp4", "gallery.jpg", "walkers.gif", "gaits.jpg"}


@pytest.mark.parametrize(
    ("part", "key"),
    [
        ("steering", "pace"),
        ("pushes", "reflex_falls"),
        ("course", "ratio"),
        ("bodies", "flat_on_course_m"),
        ("biped", "removed_falls"),
    ],
)
def test_each_part_of_the_reflexes_benchmark_prints_its_figures(part, key, run):
    printed = run("reflexes", "out", part, 0, "--design", "scout", "--workers", 1)
    assert re.search(rf"median, .*{key} -?\d", printed), printed
