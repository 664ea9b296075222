"""For every task, the command line, the Python API and the studio give a run the same figures.

The studio's side is what its page is drawn from; the page's own tests read the figures off it.
"""

import json

import gymnasium
import pytest

import lindenform.envs  # noqa: F401  (It registers the environments.)
from lindenform.cli.main import main
from lindenform.studio import films, trials
from lindenform.studio.downloads import exported
from lindenform.studio.subjects import Subject
from lindenform.tasks import (
    Design,
    audit,
    build,
    finish,
    load_specimen,
    start_run,
    stress_test,
    walk,
)
from lindenform.tasks.registry import TASKS

STOOL = "kind: table\nstart: f(2) down [ f(2) ] left f(2) left [ f(2) ]\n"
# Each differs from the defaults in what a champion's file cannot say.
RUNS = {
    "walker": {
        "objective": "carry",
        "population": 4,
        "finalists": 1,
        "walk": {
            "seconds": 0.2,
            "terrain": "slope",
            "self_collision": True,
            "solver_iterations": 5,
        },
    },
    "table": {
        "designs": [Design(STOOL)] * 2,
        "duty": {"material": "steel", "voxel_size_m": 0.01, "load_kg": 35},
    },
    "furniture": {
        "designs": ["writing-desk"] * 2,
        "duty": {"load_kg": 20, "stock": "18x69, 44x44, 18"},
        "furniture": {"check": False, "alternatives": 0},
    },
    "family": {"designs": ["flat-family"], "sizes": [6, 14, 22]},
    "solid": {"designs": ["turret"], "segments": 8},
    "lattice": {"designs": ["coates-branch"]},
    "surface": {"growth": {"steps": 1}, "environment": {"repellers": [{"position_m": [0, 0, -1]}]}},
}


def plain(figures):
    """As JSON has them, and without the keys that only say where they came from."""
    asides = ("settings_from", "report", "checks", "scores", "sweep")
    return json.loads(json.dumps({k: v for k, v in figures.items() if k not in asides}))


def test_every_task_is_covered():
    assert RUNS.keys() >= {n for n, (_, home) in TASKS.items() if home.startswith("lindenform.")}


@pytest.mark.usefixtures("one_audit", "short_films")
@pytest.mark.parametrize("name", RUNS)
def test_each_route_gives_the_same_figures_and_files(name, tmp_path, capsys, caplog, monkeypatch):
    def command(*arguments):
        with pytest.raises(SystemExit, match=r"^0$"):
            main([*map(str, arguments), "--json"])
        figures = json.loads(capsys.readouterr().out)
        assert figures["settings_from"] == str(folder / "config.toml")
        return plain(figures)

    monkeypatch.setattr("lindenform.experiments.evolving.svg", lambda _: "<svg/>")
    options = {"population": 2, "generations": 1, "max_redraws": 0, "workers": 1} | RUNS[name]
    with start_run(name.split()[0], folder := tmp_path / "run", **options) as run:
        result = finish(run, media=False)
    task, text = run.task, result.champion.read_text("utf-8")
    # The end of a furniture run may mend its champion, which is then no member.
    members = (member for member in run.population if task.design(member.genome).text == text)
    subject = Subject("x", next(members, Design(text)))
    body, design = subject.body(task), task.in_run(subject.design(task))

    own = result.files.get("STL") or result.files["URDF"]
    built = command("build", folder, "--export", exported_file := tmp_path / own.name)
    assert built == plain(build(folder).figures) == plain(films.still(body).figures)
    assert exported_file.read_bytes() == own.read_bytes()
    if own.suffix == ".stl":
        assert exported(task, subject, ".stl", folder)[0] == own.read_bytes()

    if design.kind == "creature":
        gait = "champion.gait.json"
        assert (tmp_path / gait).read_bytes() == (folder / gait).read_bytes()
        walked = command("walk", folder)
        assert walked == plain(walk(folder).figures())
        assert walked == plain(trials.walk(body, design, None, True).figures)
        assert walked["energy_j"] == result.figures["energy_j"]
        assert (walked["conditions"]["terrain"], walked["conditions"]["payload_kg"]) == ("slope", 3)
        audited = command("audit", folder)
        assert audited.items() <= result.figures.items()
        assert audited == audit(folder).figures() == trials.audit(body, design, None).figures
        with gymnasium.make("Lindenform/Walk-v0", design=folder) as env:
            assert env.unwrapped.settings == run.settings.walk
        flat = command("walk", folder, "--terrain", "flat")
        assert flat["conditions"] == walked["conditions"] | {"terrain": "flat"}
        assert "solver_iterations=5, payload_kg=3.0), overridden by terrain=flat" in caplog.text

    if name == "furniture":
        assert trials.brief(body, design, task).figures.items() <= result.figures.items()
        assert (load_specimen(folder).material.name, load_specimen(folder).duty_kg) == ("pine", 20)

    if name == "table":
        stressed, duty = command("stress", folder), run.settings.duty
        assert stressed == plain(stress_test(folder).figures())
        assert stressed == plain(trials.stress(body, design, None, None).figures)
        assert (stressed["material"], stressed["load_kg"]) == (duty.material, duty.load_kg)
        with gymnasium.make("Lindenform/LoadTable-v1", design=folder) as env:
            assert (
                env.unwrapped.specimen.size_m.tolist() == stressed["size_m"] == [0.03, 0.03, 0.05]
            )
