"""The gallery's table of figures: python benchmarks/gallery_audits.py [NAME ...]."""

import re
import sys
from pathlib import Path

from sizes import size

from lindenform.tasks import audit, build

PAGE = Path(__file__).parents[1] / "videos/README.md"
# What a creature evolved for, where that is not 10 s of travel.
TASKS = {
    "turner": {"objective": "turn", "seconds": 5},
    "jumper": {"objective": "jump", "seconds": 3},
    "carrier": {"objective": "carry", "seconds": 5},
}
BRIEF = size({}, {"seconds": 0.1, "rate_hz": 60, "solver_iterations": 2})

listed = re.findall(r"^\| \[(\w+)\].* \| \d+ \| \d+ \|", PAGE.read_text("utf-8"), re.MULTILINE)
for name in sys.argv[1:] or listed[: size(None, 1)]:
    body, verdict = build(name).figures, audit(name, **TASKS.get(name, {}) | BRIEF)
    print(name, *(f"{key} {body[key]:.3g}," for key in ("bars", "joints", "mass_kg")), end=" ")
    travels = name not in ("turner", "jumper")
    print(f"audited {verdict.audited_m:.3g} m. " * travels + verdict.verdict(), flush=True)
