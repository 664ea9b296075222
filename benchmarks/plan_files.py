"""What evolving a plan's ranges gains: python benchmarks/plan_files.py FOLDER [PLAN ...].

The baseline is the same run on the design at the middle of the ranges, so that it spends as many
children on its gait alone. Then both champions get the same `tune`. Each result is saved as it
ends.
"""

import json
import re
import sys
from pathlib import Path

from sizes import WALKER_RUN, size

from lindenform.tasks import audit, evolve, tune
from lindenform.tasks.walker.plan_file import SHIPPED_PLANS, Template

RUN = {"seed": 0, "population": 30, "generations": 15, "media": False, "workers": 1} | WALKER_RUN
TUNING = {"media": False, "workers": 1} | size({}, {"evaluations": 1})


def at_the_middle(plan: Path, path: Path) -> Path:
    """Write a plan with each range replaced by its middle."""
    values = iter(Template(plan).middle.values)
    path.write_text(re.sub(r"\d+\.\.\d+", lambda _: f"{next(values):g}", plan.read_text()))
    return path


def measure(plan: Path, folder: Path) -> dict:
    """The audits of a run's champion, and of that champion after `tune`."""
    evolved = evolve("walker", folder / "evolved", body={"plan": str(plan)}, **RUN)
    tuned = audit(tune(folder / "evolved", folder / "tuned", **TUNING).champion)
    return {
        "ranges": evolved.champion.read_text().partition("\n")[0],
        "evolved": [evolved.figures[key] for key in ("audited_m", "passed")],
        "tuned": [tuned.audited_m, tuned.passed],
    }


(root := Path(sys.argv[1])).mkdir(parents=True, exist_ok=True)
for name in sys.argv[2:] or SHIPPED_PLANS:
    middle = at_the_middle(SHIPPED_PLANS[name], root / f"{name}-middle.lsys")
    for plan in (SHIPPED_PLANS[name], middle):
        if not (saved := root / f"{plan.stem}.json").exists():
            saved.write_text(json.dumps(measure(plan, root / plan.stem)))
        print(plan.stem, saved.read_text(), flush=True)
