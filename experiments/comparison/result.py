"""The result of a comparison, and the protocol that each kind of design implements."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any, Protocol

from matplotlib.figure import Figure

from lindenform.tasks.reports.intervals import margin95
from lindenform.tasks.reports.page import Page

COMPARISON_FORMAT_VERSION = 1


@dataclass(frozen=True)
class Method:
    """One method's scores in a comparison.

    Attributes:
        label: Its name in reports.
        scores: Independent samples of its score.
        details: Its budget in steps or evaluations, and its other JSON keys.
    """

    label: str
    scores: Sequence[float]
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def mean(self) -> float:
        return fmean(self.scores)

    @property
    def ci95(self) -> tuple[float, float] | None:
        """The 95% confidence interval of the mean, from Student's t. None for one sample."""
        if len(self.scores) < 2:
            return None
        half = float(margin95(self.scores))
        return self.mean - half, self.mean + half


@dataclass(frozen=True)
class Comparison:
    """The result of `compare`.

    Attributes:
        methods: For a creature `oscillator`, `ppo` and `random`, and on measured servos
            `evolution`. For a table `evolution`, `ppo`, `random` and `random_actions`.
        columns: Further columns of the summary, each with a cell for each method.
        notes: Sentences on how to read it.
        folder: Where its files are.
        files: The policies or designs that were saved there.
    """

    methods: dict[str, Method]
    columns: dict[str, Sequence[str]]
    notes: list[str]
    folder: Path
    files: list[str]

    def figures(self) -> dict[str, Any]:
        """What `lindenform compare --json` prints."""
        return {
            name: {"mean": m.mean, "ci95": m.ci95, "scores": list(m.scores), **m.details}
            for name, m in self.methods.items()
        }

    def summary(self) -> tuple[list[str], list[list[str]]]:
        """Return the header and the rows of the summary table, as text."""
        rows = [
            [m.label, _rounded(m.mean), " to ".join(map(_rounded, m.ci95 or ())) or "none", *more]
            for m, *more in zip(self.methods.values(), *self.columns.values(), strict=True)
        ]
        return ["Method", "Mean score", "95% interval", *self.columns], rows


class Match(Protocol):
    """The comparison for one kind of design. Its methods take each job's outcome, by job.

    Attributes:
        settings: The checked settings.
        jobs: The independent pieces of work, longest first.
    """

    settings: Any
    jobs: list[Any]

    def work(self, job: Any, /) -> Any:
        """Do one job, in any process."""

    def conclude(self, outcomes: dict, folder: Path) -> Comparison:
        """Save the policies or designs, and return the summary."""

    def curves(self, outcomes: dict) -> Figure:
        """Plot the methods' learning curves."""

    def show(self, outcomes: dict, folder: Path, page: Page) -> None:
        """Save a view of the methods side by side, and put it on the page."""


def _rounded(score: float) -> str:
    return f"{score:,.0f}" if abs(score) >= 100 else f"{score:.2f}"
