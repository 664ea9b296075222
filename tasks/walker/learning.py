"""A run in which a user's learner trains a controller for each body, and scores the body."""

import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from lindenform.core.errors import InputError, quote
from lindenform.core.files import remove_outdated
from lindenform.core.seeds import derive_seed
from lindenform.creatures.growth import grow
from lindenform.envs.agents import Agent
from lindenform.envs.benchmark.limb_policy import LimbPolicy
from lindenform.envs.policy import Network, load_policy
from lindenform.evolve.problem import Member, Outcome, Score
from lindenform.evolve.run import Run
from lindenform.grammar.design import Design, is_design_text, load_design
from lindenform.grammar.genome import IDEAL, Genome
from lindenform.grammar.writer import write_genome
from lindenform.tasks.task import RunReport
from lindenform.tasks.user_objectives import ObjectiveError, UserObjective, function_for
from lindenform.tasks.walker.audit_result import Audit
from lindenform.tasks.walker.body import CreatureBody
from lindenform.tasks.walker.body_plan import PLANS, BodyPlan
from lindenform.tasks.walker.evaluation import Evaluation
from lindenform.tasks.walker.method import MeasuredMethod, job_of
from lindenform.tasks.walker.report import present_walker
from lindenform.tasks.walker.scoring import WalkerScorer
from lindenform.tasks.walker.settings import WalkerSettings

POLICY_FILE = "champion.policy.json"
_POLICIES = "a policy file, a Network, a function of an observation, or a design with its gait"


@dataclass(frozen=True)
class LearnerScorer:
    """Scores a body by what a learner makes of it. One that the plan rejects is not trained.

    Attributes:
        bodies: Grows and rejects bodies.
        learner: Takes a design's path and a seed, and gives a score and any policy.
        seed: The run's.
    """

    bodies: WalkerScorer
    learner: Callable[..., Any]
    seed: int

    # Training may take long, and a worker that is silent for this long is started again.
    patience_s = 3600.0

    def __call__(self, genome: Genome, fitness_to_beat: float) -> Any:
        if self.bodies.rejection(robot := self.bodies.robot(genome)):
            return Score(-float("inf"))
        return Outcome(Score(self.train(genome)[0], (len(robot.body.bars),)), {"bodies": 1})

    def train(self, genome: Genome) -> tuple[float, Agent | Genome | None]:
        """A body's score and policy. One body of one run always gets one seed."""
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "body.lsys")).write_text(write_genome(genome), "utf-8")
            seed = derive_seed(self.seed, self.bodies.robot(genome).body.digest) % 2**31
            score, policy = self.learner(path, seed)
            # A file may be beside the design, and so is read before that goes.
            return score, None if policy is None else _read(policy, genome)


def _read(policy: Any, genome: Genome) -> Agent | Genome:
    if callable(policy):
        return policy
    if isinstance(policy, str | Path) and not is_design_text(policy):
        if Path(policy).suffix.lower() != ".lsys":
            return load_policy(policy)
    elif not isinstance(policy, str | Design | Genome):
        raise ObjectiveError(f"a learner's policy is {_POLICIES}, not {quote(policy)}")
    tuned = load_design(policy, "creature").genome
    if tuned.has_ideal_motors or grow(tuned).body != grow(genome).body:
        raise ObjectiveError("the learner gave back the design of another body")
    return tuned


class LearnerMethod(MeasuredMethod):
    """Scores by a learner. The champion is trained once more, for its policy, and then audited."""

    def __init__(
        self, settings: WalkerSettings, functions: Mapping[str, UserObjective], plan: BodyPlan
    ) -> None:
        if len(settings.labels) > 1 or settings.selection in ("niches", "pareto"):
            raise InputError("a learner gives one score, so it takes no other objective, or niches")
        if settings.body.servo_model == IDEAL:
            raise InputError("a learner needs the measured servo; leave body.servo_model as it is")
        super().__init__(_as_walked(settings), {}, plan)
        self._bodies = self.scorer
        self.scorer: Any = LearnerScorer(
            self._bodies, function_for(settings.objective, functions), settings.seed
        )
        self.improver: Any = None
        self.confirmer, self.failure = None, -float("inf")
        self._policy: Agent | None = None
        self._audits: dict[Member, Audit] = {}

    def evaluation(  # type: ignore[override]
        self, design: Design, settings: WalkerSettings, functions: Mapping[str, UserObjective]
    ) -> Evaluation:
        """A design under the run's conditions, and its plan's usual objective."""
        return Evaluation(design, _as_walked(settings), {})

    def job(self, genome: Genome) -> Any:
        return job_of(genome, self._bodies.plan.settings.max_steps)

    def rejection(self, genome: Genome) -> str | None:
        return self._bodies.rejection(self._bodies.robot(genome))

    def champion(self, run: Run, report: RunReport) -> Member[Genome]:
        """The body with the best score. If its policy is a design, that takes its place."""
        best, self._policy, self._audits = run.best, None, {}
        report.figures["bodies"] = run.state.counts.get("bodies", 0)
        if not best.score.measures:
            return best
        report.figures["learner_score"], policy = self.scorer.train(best.genome)
        if policy is None:
            return best
        if isinstance(policy, Genome):
            best = replace(best, genome=policy)
        else:
            self._policy = policy
        # A function may hold a model that cannot be sent to the workers.
        workers = run.workers if isinstance(policy, Genome | Network | LimbPolicy) else None
        evaluation = run.task.evaluation(best.genome)
        (self._audits[best],) = evaluation.audits([best.genome], workers, policy=self._policy)
        report.figures |= self._audits[best].figures()
        return best

    def present(self, run: Run, champion: Member[Genome], report: RunReport, media: bool) -> None:
        """Write the champion's exports and policy, and its part of the report."""
        if isinstance(self._policy, Network | LimbPolicy):
            self._policy.save(report.files.setdefault("Policy", run.folder / POLICY_FILE))
        else:
            remove_outdated([run.folder / POLICY_FILE])
        if champion.score.measures:
            scores = f"{champion.score.fitness:.4g}, and {report.figures['learner_score']:.4g}"
            report.notes.append(
                f"The learner scored the champion {scores} when it trained it again."
            )
            report.page.text(report.notes[-1])
        if self._audits or not champion.score.measures:
            present_walker(run, champion, self._audits, report, media, self._policy)
            return
        report.notes.append("The learner gave no policy, so there is no audit and no film.")
        report.page.text(report.notes[-1])
        body = CreatureBody(champion.genome, run.settings.walk.self_collision)
        body.export(report.files.setdefault("URDF", run.folder / "champion.urdf"))
        if media:
            body.export(report.files.setdefault("Picture", run.folder / "champion.png"))
            report.page.picture(report.files["Picture"])


def _as_walked(settings: WalkerSettings) -> WalkerSettings:
    """The settings by which a trained body is walked. The learner need not have taught it turns."""
    objective = "forward" if PLANS[settings.body.plan].header == "legged" else "distance"
    return replace(settings, objective=objective, scoring=replace(settings.scoring, turn_deg=0))
