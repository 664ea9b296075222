"""The Python API. Each name is imported when it is first used, so that this import is quick."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lindenform.core import old_paths

if TYPE_CHECKING:
    from lindenform.core.errors import InputError as InputError
    from lindenform.core.errors import LimitError as LimitError
    from lindenform.creatures.controllers import Controller as Controller
    from lindenform.creatures.controllers import Oscillators as Oscillators
    from lindenform.creatures.controllers import register_controller as register_controller
    from lindenform.creatures.morphology import Morphology as Morphology
    from lindenform.creatures.servo import ServoModel as ServoModel
    from lindenform.creatures.servo import register_servo_model as register_servo_model
    from lindenform.evolve.lsystems.genetics import LSystemGenetics as LSystemGenetics
    from lindenform.evolve.lsystems.parts import Draw as Draw
    from lindenform.evolve.lsystems.parts import GenomeSettings as GenomeSettings
    from lindenform.evolve.problem import Job as Job
    from lindenform.evolve.problem import Member as Member
    from lindenform.evolve.problem import Score as Score
    from lindenform.evolve.problem import SearchSettings as SearchSettings
    from lindenform.evolve.run import Run as Run
    from lindenform.experiments.breeding.breeder import Breeder as Breeder
    from lindenform.experiments.comparison.comparing import compare as compare
    from lindenform.experiments.deap_toolbox import toolbox as toolbox
    from lindenform.experiments.evolving import evolve as evolve
    from lindenform.experiments.evolving import finish as finish
    from lindenform.experiments.evolving import resume as resume
    from lindenform.experiments.kits.making import kit as kit
    from lindenform.experiments.learning.evaluating import evaluate as evaluate
    from lindenform.experiments.learning.training import train as train
    from lindenform.experiments.runs import open_run as open_run
    from lindenform.experiments.runs import repeat_run as repeat_run
    from lindenform.experiments.runs import saved_designs as saved_designs
    from lindenform.experiments.runs import start_run as start_run
    from lindenform.experiments.studies.study import study as study
    from lindenform.experiments.suites.suite import suite as suite
    from lindenform.experiments.tuning import tune as tune
    from lindenform.grammar.commands import MOVES as MOVES
    from lindenform.grammar.commands import TURNS as TURNS
    from lindenform.grammar.commands import Op as Op
    from lindenform.grammar.derivation import derive as derive
    from lindenform.grammar.design import Design as Design
    from lindenform.grammar.design import load_design as load_design
    from lindenform.grammar.genome import Genome as Genome
    from lindenform.sim.locomotion.trace import Trace as Trace
    from lindenform.tasks.building import build as build
    from lindenform.tasks.gene_bank import GeneBank as GeneBank
    from lindenform.tasks.registry import register_task as register_task
    from lindenform.tasks.table.body import TableBody as TableBody
    from lindenform.tasks.table.stress.inputs import load_specimen as load_specimen
    from lindenform.tasks.table.stress.suite import stress_test as stress_test
    from lindenform.tasks.task import Body as Body
    from lindenform.tasks.task import BuildOptions as BuildOptions
    from lindenform.tasks.task import RunReport as RunReport
    from lindenform.tasks.task import Task as Task
    from lindenform.tasks.walker.auditing import audit as audit
    from lindenform.tasks.walker.body_plan import BodyPlan as BodyPlan
    from lindenform.tasks.walker.body_plan import register_plan as register_plan
    from lindenform.tasks.walker.gait_problem import gait_problem as gait_problem
    from lindenform.tasks.walker.walking import walk as walk

old_paths.install()

_HOMES = {
    "Body": "tasks.task",
    "BodyPlan": "tasks.walker.body_plan",
    "Breeder": "experiments.breeding.breeder",
    "BuildOptions": "tasks.task",
    "Controller": "creatures.controllers",
    "Design": "grammar.design",
    "Draw": "evolve.lsystems.parts",
    "GeneBank": "tasks.gene_bank",
    "Genome": "grammar.genome",
    "GenomeSettings": "evolve.lsystems.parts",
    "InputError": "core.errors",
    "Job": "evolve.problem",
    "LSystemGenetics": "evolve.lsystems.genetics",
    "LimitError": "core.errors",
    "MOVES": "grammar.commands",
    "Member": "evolve.problem",
    "Morphology": "creatures.morphology",
    "Op": "grammar.commands",
    "Oscillators": "creatures.controllers",
    "Run": "evolve.run",
    "RunReport": "tasks.task",
    "Score": "evolve.problem",
    "SearchSettings": "evolve.problem",
    "ServoModel": "creatures.servo",
    "TURNS": "grammar.commands",
    "TableBody": "tasks.table.body",
    "Task": "tasks.task",
    "Trace": "sim.locomotion.trace",
    "audit": "tasks.walker.auditing",
    "build": "tasks.building",
    "compare": "experiments.comparison.comparing",
    "derive": "grammar.derivation",
    "evaluate": "experiments.learning.evaluating",
    "evolve": "experiments.evolving",
    "finish": "experiments.evolving",
    "gait_problem": "tasks.walker.gait_problem",
    "kit": "experiments.kits.making",
    "load_design": "grammar.design",
    "load_specimen": "tasks.table.stress.inputs",
    "open_run": "experiments.runs",
    "register_controller": "creatures.controllers",
    "register_plan": "tasks.walker.body_plan",
    "register_servo_model": "creatures.servo",
    "register_task": "tasks.registry",
    "repeat_run": "experiments.runs",
    "resume": "experiments.evolving",
    "saved_designs": "experiments.runs",
    "start_run": "experiments.runs",
    "stress_test": "tasks.table.stress.suite",
    "study": "experiments.studies.study",
    "suite": "experiments.suites.suite",
    "toolbox": "experiments.deap_toolbox",
    "train": "experiments.learning.training",
    "tune": "experiments.tuning",
    "walk": "tasks.walker.walking",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"lindenform.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
