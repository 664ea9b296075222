"""The Python API. Each name is imported when it is first used, so that this import is quick."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lindenform.grammar.design import load_design as load_design
    from lindenform.grammar.errors import InputError as InputError
    from lindenform.grammar.errors import LimitError as LimitError
    from lindenform.tasks.breeding.bank import GeneBank as GeneBank
    from lindenform.tasks.breeding.breeder import Breeder as Breeder
    from lindenform.tasks.building import build as build
    from lindenform.tasks.comparison.comparing import compare as compare
    from lindenform.tasks.evolving import evolve as evolve
    from lindenform.tasks.evolving import finish as finish
    from lindenform.tasks.evolving import resume as resume
    from lindenform.tasks.runs import open_run as open_run
    from lindenform.tasks.runs import repeat_run as repeat_run
    from lindenform.tasks.runs import saved_designs as saved_designs
    from lindenform.tasks.runs import start_run as start_run
    from lindenform.tasks.stress.inputs import load_specimen as load_specimen
    from lindenform.tasks.stress.suite import stress_test as stress_test
    from lindenform.tasks.studies.study import study as study
    from lindenform.tasks.walker.auditing import audit as audit
    from lindenform.tasks.walker.walking import walk as walk

_HOMES = {
    "Breeder": "tasks.breeding.breeder",
    "GeneBank": "tasks.breeding.bank",
    "InputError": "grammar.errors",
    "LimitError": "grammar.errors",
    "audit": "tasks.walker.auditing",
    "build": "tasks.building",
    "compare": "tasks.comparison.comparing",
    "evolve": "tasks.evolving",
    "finish": "tasks.evolving",
    "load_design": "grammar.design",
    "load_specimen": "tasks.stress.inputs",
    "open_run": "tasks.runs",
    "repeat_run": "tasks.runs",
    "resume": "tasks.evolving",
    "saved_designs": "tasks.runs",
    "start_run": "tasks.runs",
    "stress_test": "tasks.stress.suite",
    "study": "tasks.studies.study",
    "walk": "tasks.walker.walking",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"lindenform.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
