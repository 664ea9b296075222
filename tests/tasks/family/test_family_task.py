import random

import pytest
import trimesh

from lindenform.grammar.design import Design
from lindenform.tasks import (
    InputError,
    build,
    evolve,
    load_design,
    load_specimen,
    start_run,
    stress_test,
)


def test_a_short_run_scales_to_sizes_that_it_never_saw(tmp_path):
    result = evolve("family", tmp_path, generations=100, workers=1)
    for size in (8, 12, 17):
        table = build(result.champion, size=size).figures
        assert table["height"] == pytest.approx(4 * size, rel=0.05)
        assert min(table["surface"], table["base"]) >= 30
        assert table["stability_x"] > 0.7
    assert "data:image/png" in result.files["Report"].read_text()


@pytest.mark.parametrize(
    "preset", ["paper", "paper-2", "paper-3", "paper-4", "paper-balanced", "voxels"]
)
def test_each_preset_runs(tmp_path, preset):
    settings = {"preset": preset, "population": 12, "generations": 3, "workers": 1}
    assert evolve("family", tmp_path, media=preset == "voxels", **settings).best_fitness > 0


def test_the_papers_champion_is_a_table_only_if_negative_lengths_reverse():
    # The paper says that its champions follow the height, and grow too wide just past size 15.
    tables = [build("popovici-table", size=size).figures for size in (10, 15, 17)]
    assert [table["height"] for table in tables[:2]] == pytest.approx([40, 60], abs=3)
    assert [table["within_limit"] for table in tables] == [True, True, False]
    ignoring = Design(load_design("popovici-table").text.replace("reverse", "ignore"))
    assert build(ignoring, size=15).figures["tableness"] < tables[1]["tableness"] / 5


def test_the_papers_fitness_prefers_its_champion_to_a_bench_unless_unscaled(tmp_path):
    bench = Design("kind: family\nstart: - F(3) + F(99) + F(3) + F(99)")
    for weight, best in ((None, 0), (1, 1)):
        settings = {"preset": "paper", "population": 2, "tableness_weight": weight, "workers": 1}
        designs = ["popovici-table", bench]
        with start_run(
            "family", tmp_path / str(weight), designs=designs, genome={"rules": 3}, **settings
        ) as run:
            run.step()
            assert run.best.id == best


def test_the_papers_rates_leave_some_children_copies(tmp_path):
    with start_run("family", tmp_path, preset="paper", workers=1) as run:
        random.seed(0)
        parent = run.task.genetics.random()
        copies = sum(run.task.child([parent]) is parent for _ in range(1000))
    assert copies == pytest.approx(500, abs=70)


def test_one_oversized_table_zeroes_its_family_and_the_report_still_comes(tmp_path):
    designs = [Design("kind: family\nstart: F(size*size*size)")] * 2
    result = evolve("family", tmp_path, designs=designs, population=2, generations=1, workers=1)
    assert result.best_fitness == 0
    assert "passes the limit" in result.notes[0]


def test_a_voxel_family_becomes_an_stl_that_stress_tests(tmp_path, coarse_cells):
    build("pedestal-family", size=3, voxel_size=0.005).export(tmp_path / "table.stl")
    mesh = trimesh.load_mesh(tmp_path / "table.stl")
    assert mesh.is_volume
    assert mesh.extents[2] == pytest.approx(12 * 5, abs=5.1)
    figures = stress_test(load_specimen(tmp_path / "table.stl", 0.005)).figures()
    assert figures["stands"]
    assert figures["mass_kg"] == pytest.approx(mesh.volume * 1.24e-6, rel=0.02)


def test_bad_sizes_are_refused(tmp_path):
    with pytest.raises(InputError, match="size must be from 0"):
        build("two-legs", size=-1)
    with pytest.raises(InputError, match="wanted height of 120"):
        start_run("family", tmp_path, sizes=[5, 30])
