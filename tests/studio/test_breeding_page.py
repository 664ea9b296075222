"""Breeding by eye, by clicking."""

import io
import re
from pathlib import Path

import pytest
import trimesh
from playwright.sync_api import expect

from lindenform.tasks import Design, build, load_design, open_run, start_run
from lindenform.tasks.gene_bank import GeneBank

pytestmark = pytest.mark.xdist_group("browser")

TWIG = load_design("coates-branch").text.replace("iterations: 3", "iterations: 2")
LONG_NAME = "the_one_with_the_very_long_name_indeed"


def living(studio):
    return [f"#{member['id']}" for member in studio.saved().state["population"]]


def names(run):
    return [f"#{member.id}" for member in run.population]


def texts(run):
    return [run.task.design(member.genome).text for member in run.population]


def test_solids_bred_by_clicking_are_found_again_after_a_kill(launch, visit, tmp_path):
    studio = launch(folder := tmp_path / "my solids")
    tab = visit(studio)
    tab.tile("solid").click()
    tab.sees("Start a solid run")
    tab.enter("Seed", 5)
    tab.press("Start a solid run")

    with start_run("solid", tmp_path / "twin", preset="choice", seed=5, workers=1) as twin:
        twin.step()
        tab.shows(*names(twin))
        painted = tab.painted()
        height, width = (side // 4 for side in painted.shape)
        cells = painted[: 4 * height, : 4 * width].reshape(4, height, 4, width)
        assert cells.mean(axis=(1, 3)).min() > 0.01
        expect(tab.page.get_by_role("button", name="Breed", exact=True)).to_be_disabled()

        line = []
        for parents, operator in ([2, 6], "crossover"), ([4], "mutation"), ([9], "asexual"):
            for parent in parents:
                line.append(names(twin)[parent])
                tab.tile(line[-1]).click()
                expect(tab.tile(line[-1])).to_have_attribute("aria-pressed", "true")
            if operator == "asexual":
                tab.page.get_by_role("radio", name="Asexual").click()
            tab.press("Breed")
            before = names(twin)
            twin.breed(parents, operator)
            tab.shows(*names(twin))
        tab.reaches(4)

        last, kept = names(twin)[3], twin.task.design(twin.population[3].genome)
        tab.tile(last).dblclick()
        tab.shows(last)
        assert tab.download("Design (.csg)") == (f"solid-{last[1:]}.csg", kept.text.encode())
        mesh = trimesh.load(io.BytesIO(tab.download("OBJ")[1]), "obj", force="mesh")
        assert mesh.volume == pytest.approx(build(kept).figures["volume"] * 0.02**3, rel=1e-3)
        tab.enter("A name for it", "<b>x</b>")
        tab.sees("'<b>x</b>' cannot name a form")
        tab.enter("A name for it", "tower")
        tab.sees("is in the gene bank as tower")
        tab.turn_to("Genealogy", f"The ancestors of {last}")
        tab.shows(*sorted(line[:2], key=lambda name: int(name[1:])), *line[2:], last)
        expect(tab.page.locator(".links line")).to_have_count(4)
        with tab.on_a_phone():
            assert not tab.cut_off(".progress, .tile .name, .tile .note")

        tab.page.close()
        studio.kill()
        tab = visit(studio := launch(folder))
        tab.shows(*names(twin))
        assert GeneBank(folder / "gene-bank.toml").designs()["tower"].text == kept.text
        tab.press("Step back")
        tab.shows(*before)
        tab.reaches(3)
        tab.turn_to("Genealogy", "The ancestors of")
        tab.page.get_by_role("radio", name=f"Generation 4: asexual of {line[-1]}").click()
        tab.shows(*names(twin))
        twin.undo()

    studio.kill()
    with open_run(folder, workers=1) as run:
        assert texts(run) == texts(twin)


class TestLatticesByEye:
    """One run and one tab, through which each test goes in its turn."""

    @pytest.fixture(scope="class")
    @classmethod
    def studio(cls, launch, tmp_path_factory):
        folder = tmp_path_factory.mktemp("runs")
        small = {"min_spheres": 3, "max_spheres": 25, "workers": 1}
        with start_run("lattice", folder / "old", preset="choice", seed=2, **small) as run:
            run.step()
        GeneBank(run.folder / "gene-bank.toml").add("twig", Design(TWIG))
        studio = launch(folder)
        studio.folder = run.folder
        return studio

    @pytest.fixture(scope="class")
    @classmethod
    def opened(cls, studio, visit):
        (tab := visit(studio)).press(str(studio.folder))
        tab.sees("Breed by eye")
        tab.reaches(1)
        return tab

    @pytest.fixture
    def tab(self, opened, studio):
        opened.turn_to("Population", "Click to choose")
        opened.shows(*living(studio))
        return opened

    def breed(self, tab, studio):
        state = studio.saved().state
        first = tab.page.locator('.tile[aria-pressed="false"]').first
        first.click()
        tab.press("Breed")
        tab.shows(*(f"#{state['evaluations'] + n}" for n in range(9)))

    def put_in_twig(self, tab, studio):
        new = f"#{studio.saved().state['evaluations']}"
        tab.turn_to("Gene bank", "The forms that you kept")
        tab.tile("twig").click()
        tab.button("Put into the run").dblclick()
        tab.sees(f"Now in the population: {new}")
        return new

    def test_a_form_put_in_says_what_it_replaced_and_can_be_undone(self, tab, studio):
        before = living(studio)
        tab.tiles.first.click()
        new = self.put_in_twig(tab, studio)
        tab.sees(f"{new}, in place of {before[0]}")
        tab.shows(new, *before[1:])
        tab.press("Step back")
        tab.shows(*before)
        assert [record["action"] for record in studio.saved().journal] == ["insert", "undo"]
        tab.turn_to("Genealogy", "no recorded ancestors")
        tab.page.get_by_role("radio", name="Generation 1: put in (undone)").click()
        tab.shows(new)

    def test_a_double_click_steps_back_once_to_that_generations_number(self, tab, studio):
        self.breed(tab, studio)
        sheet, generation = living(studio), studio.saved().state["generation"]
        self.breed(tab, studio)
        tab.button("Step back").dblclick()
        tab.shows(*sheet)
        tab.reaches(generation)
        tab.turn_to("Genealogy", "The ancestors of")
        tab.page.get_by_role("radio", name=f"Generation {generation}: mutation").click()
        tab.shows(*sheet)
        assert living(studio) == sheet

    def test_an_ancestor_that_is_put_back_has_its_line(self, tab, studio):
        self.breed(tab, studio)
        tab.turn_to("Genealogy", "The ancestors of")
        line, new = tab.names()[:-1], f"#{studio.saved().state['evaluations']}"
        tab.tile(line[-1]).click()
        tab.sees(f"{line[-1]}, generation")
        tab.press("Put into the run")
        tab.sees(f"Now in the population: {new}")
        tab.turn_to("Genealogy", f"The ancestors of {new}")
        tab.shows(*line, new)

    def test_evolving_with_no_judge_warns_and_can_be_undone(self, tab, studio):
        before, generation = living(studio), studio.saved().state["generation"]
        tab.enter("Until generation", generation + 1)
        tab.press("Evolve")
        tab.sees("Every form scores 1 in this run")
        tab.reaches(generation + 1)
        tab.undo("evolving")
        tab.shows(*before)

    def test_going_back_in_the_run_leaves_the_bank_alone(self, tab, studio):
        self.breed(tab, studio)
        self.breed(tab, studio)
        tab.tiles.last.dblclick()
        tab.type("A name for it", LONG_NAME).press("Enter")
        tab.sees("is in the gene bank as")
        tab.turn_to("Population", "Click to choose")
        for _ in range(2):
            with tab.changes_the_run(studio):
                tab.press("Step back")
            tab.shows(*living(studio))
        self.breed(tab, studio)
        tab.turn_to("Gene bank", "The forms that you kept")
        tab.shows("twig", LONG_NAME)
        tile = tab.tile(LONG_NAME).bounding_box()
        assert tab.tile(LONG_NAME).locator(".name").bounding_box()["width"] < tile["width"]

    def test_a_removed_form_can_be_brought_back(self, tab, studio):
        tab.turn_to("Gene bank", "The forms that you kept")
        for name, left in ((LONG_NAME, ["twig"]), ("twig", [])):
            tab.tile(name).click()
            expect(tab.tile(name)).to_have_attribute("aria-pressed", "true")
            tab.press("Remove")
            tab.shows(*left)
        tab.choose("Bring one back", "twig")
        tab.shows("twig")
        assert GeneBank(studio.folder / "gene-bank.toml").designs()["twig"].text == TWIG

    def test_inspecting_a_form_drops_no_parent(self, tab):
        chosen = tab.page.locator('.tile[aria-pressed="true"] .name')
        for count in (1, 2):
            tab.tiles.nth(2 + count).click()
            expect(tab.tiles.nth(2 + count)).to_have_attribute("aria-pressed", "true")
        parents = chosen.all_inner_texts()
        tab.tiles.nth(6).dblclick()
        tab.sees(": body")
        tab.turn_to("Population", "Click to choose")
        expect(chosen).to_have_text(parents)

    def test_a_bank_is_copied_whole_though_a_name_clashes(self, tab, studio):
        with start_run("solid", studio.folder.with_name("solid-7"), preset="choice") as run:
            other = GeneBank(run.folder / "gene-bank.toml")
        other.add("Twig", Design("box", Path("a.csg")))
        other.add("ball", Design("sphere", Path("a.csg")))
        tab.turn_to("Gene bank", "The forms that you kept")
        tab.type("A bank, or its run's folder", run.folder / "config.toml").press("Enter")
        tab.shows_as("negative", "this is not a gene bank")
        tab.type("A bank, or its run's folder", "solid-7").press("Enter")
        tab.shows("twig", "Twig-2", "ball")
        tab.tile("ball").click()
        tab.press("Put into the run")
        tab.sees("this is a solid, and a lattice is needed")

    def test_the_report_downloads_with_all_that_it_links_to(self, tab, studio):
        chosen = tab.page.locator('.tile[aria-pressed="false"]').last.get_attribute("data-key")
        tab.tile(chosen).click()
        expect(tab.tile(chosen)).to_have_attribute("aria-pressed", "true")
        tab.sees("will replace the population")
        files = tab.unzip("Write the champion and its report")
        links = re.findall('href="(.*?)"', files["report.html"].decode())
        assert len(links) > 4
        assert re.search(r"9 by mutation of #\d", files["report.html"].decode())
        assert all(files[link] == (studio.folder / link).read_bytes() for link in links)
        genomes = {f"#{m['id']}": m["genome"] for m in studio.saved().state["population"]}
        assert files["champion.lsys"].decode() == genomes[chosen]
