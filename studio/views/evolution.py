"""The live fitness plot, and the controls that step and finish a run."""

import math

from nicegui import ui

from lindenform.core.errors import InputError
from lindenform.core.notes import holding_notes
from lindenform.evolve.run import Run
from lindenform.experiments.breeding.breeder import favour
from lindenform.experiments.evolving import write_results
from lindenform.grammar.design import load_design
from lindenform.studio.downloads import packed_report
from lindenform.studio.notices import Notice, sentence
from lindenform.studio.readings import meaning
from lindenform.studio.subjects import Subject, by_eye, index_of
from lindenform.studio.views.view import Box, WhilePaused, button, row, section
from lindenform.studio.workspace import CHAMPION, Workspace, attempt, show_error
from lindenform.tasks.configuring import require_functions

_MOST_POINTS = 400
_HOW = "Press Evolve, above. You can pause at any time."
_PICK = "The champion is the form that you click, or else the last parent."
_FINISH = "This checks the best, and writes its files and a report. The run can then continue."
_NO_GOAL = (
    "In this run you are the judge, and every form scores 1. To give evolution a goal of its own, "
    "choose another objective under Steer."
)
NO_JUDGE = "Every form scores 1 in this run, so evolution replaces the whole sheet at random."


class Evolution:
    """The part of a panel that follows automatic evolution. The header starts and pauses it."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._plotted = workspace, dict[str, float]()
        self._planned = workspace.run.settings.generations
        how = _NO_GOAL if by_eye(workspace.run) else f"{_HOW} {meaning(workspace.run.task)}"
        with section("Automatic evolution", how):
            self._plot = (
                None if by_eye(workspace.run) else ui.echart(_plot_options()).classes("plot")
            )
            with row():
                self._until = Box("Until generation", self._planned).on("change", self._plan)
                with WhilePaused() as self._paused:
                    button("One generation", self._step)
        with section("Finish", _PICK if by_eye(workspace.run) else _FINISH):
            with WhilePaused() as self._ending:
                button("Write the champion and its report", self._finish)
            with row() as self._results:
                button("See the champion", self._see_champion, main=True)
                report = ui.button("Open the report").props("no-caps outline")
                report.props("href=/run/report.html target=_blank")

    def refresh(self) -> None:
        """Update the controls and the plot from the run."""
        history = self._workspace.run.history
        for controls in (self._paused, self._ending):
            controls.follow(self._workspace.driver.evolving)
        self._results.visible = self._workspace.champion.exists()
        if (planned := self._workspace.run.settings.generations) != self._planned:
            self._until.value, self._planned = str(planned), planned
        if self._plot and self._plotted != history[-1]:
            self._plotted = history[-1]
            rows = [*history[: -1 : math.ceil(len(history) / _MOST_POINTS)], history[-1]]
            for series in self._plot.options["series"]:
                series["data"] = [[row["generation"], row[series["name"]]] for row in rows]
                series["showSymbol"] = len(rows) < 12

    async def _plan(self) -> None:
        """A number that is refused stays in the box, and Evolve is refused for it too."""
        workspace = self._workspace
        try:
            workspace.until = until = self._until.whole()
        except InputError as error:
            show_error(workspace.client, error)
            workspace.until = until = None
        if until is None:
            self._until.value = str(self._planned)
            return
        accepted = await workspace.act("Saving", lambda run: run.configure({"generations": until}))
        if accepted and workspace.until == until:
            workspace.until = None

    async def _step(self) -> None:
        def work(run: Run) -> None:
            require_functions(run.task)
            run.pause()
            run.step()

        if await self._workspace.act("Evolving", work) and by_eye(self._workspace.run):
            self._workspace.warn(NO_JUDGE)

    async def _finish(self) -> None:
        workspace, made = self._workspace, []
        chosen = workspace.parents[-1:] if by_eye(workspace.run) else []

        def work(run: Run) -> Notice:
            for id in chosen:
                favour(run, index_of(run, id))
            with holding_notes() as notes:
                result = write_results(run, media=True)
            made.append(packed_report(result, run.folder))
            said = [*result.notes, *map(sentence, notes), f"Written: {result.files['Report']}"]
            return Notice(" ".join(said), "negative" if result.failed else "positive")

        label = "Writing the champion and its report"
        await attempt(workspace.driver.undertake(label, work), workspace.client)
        if made and not workspace.client.is_deleted:
            workspace.client.download(*made[0])

    def _see_champion(self) -> None:
        workspace = self._workspace
        workspace.inspect(Subject(CHAMPION, load_design(workspace.champion)))


def _plot_options() -> dict:
    return {
        "animation": False,
        "color": ["#1b7a45", "#8794a5"],
        "grid": {"left": 4, "right": 12, "top": 30, "bottom": 22},
        "legend": {"top": 0, "right": 0},
        "tooltip": {"trigger": "axis"},
        "xAxis": {"name": "Generation", "nameLocation": "middle", "min": 1, "minInterval": 1},
        "yAxis": {"name": "Fitness", "splitNumber": 3, "scale": True},
        "series": [{"type": "line", "name": name, "data": []} for name in ("best", "mean")],
    }
