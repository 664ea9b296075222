"""Each limit from both sides, and growth below the limits: python benchmarks/limits.py.

Every case is a `lindenform build` in a process of its own, which is stopped at a cap on time and
memory. Past a limit the cap is the promised 5 s and 1 GB, with Python's start included.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from itertools import count
from pathlib import Path

from sizes import TINY

from lindenform.tasks import build

MB = 2**20
TABLE, CREATURE = "kind: table\nstart: ", "kind: creature\nstart: "
RUNAWAY = " { { }(1e9) }(1e9)"
SOLID = "{ [ { [ f(255) ] up f down }(255) ] left f right }(255)"
LATTICE = "kind: lattice\nstart: "
SQUARES = (Path(__file__).parents[1] / "grammar/designs/squares.hemls").read_text()


def filled(piece: Callable[[int], str], size: int = 2 * MB - 200) -> str:
    """Pieces that all differ, up to nearly the largest file."""
    pieces = []
    for number in count():
        pieces.append(piece(number))
        if (size := size - len(pieces[-1])) < 0:
            return "".join(pieces[:-1])
    raise AssertionError


def nested(depth: int) -> str:
    """A solid whose operators are nested this deep."""
    return "(intersect box " * depth + "box" + ")" * depth


def balanced(nodes: int) -> str:
    """A solid of this odd number of nodes."""
    left = (nodes - 1) // 4 * 2 + 1
    return "box" if nodes == 1 else f"(add {balanced(left)} {balanced(nodes - 1 - left)})"


# A name, the design at a size, and the largest size that is allowed.
LIMITS: list[tuple[str, Callable[[int], str], int]] = [
    ("file.lsys", lambda n: f"{TABLE}f\n#".ljust(n, "x"), 2 * MB),
    ("file.csg", lambda n: "box\n".ljust(n, "\n"), 2 * MB),
    ("file.hemls", lambda n: SQUARES.ljust(n, "\n"), 2 * MB),
    ("brackets.lsys", lambda n: f"{TABLE}{'[' * n} f {']' * n}", 200),
    ("blocks.lsys", lambda n: f"{TABLE}{'{' * n} f {'}' * n}", 200),
    ("parentheses.lsys", lambda n: f"{TABLE}f({'(' * n}1{')' * n})", 200),
    ("iterations.lsys", lambda n: f"{TABLE}A\niterations: {n}\nA:\n -> f up A", 200),
    ("steps.lsys", lambda n: f"{TABLE}{{ f }}({n - 1})", 5_000_000),
    ("empty-steps.lsys", lambda n: f"{TABLE}{{ }}({n - 1})", 5_000_000),
    ("creature-steps.lsys", lambda n: f"{CREATURE}f {{ up }}({n - 2})", 5_000_000),
    ("bars.lsys", lambda n: f"{CREATURE}f({n})", 5000),
    ("joints.lsys", lambda n: f"{CREATURE}{{ twist-90 }}({n}) f", 120),
    (
        "grid.lsys",
        lambda n: f"{TABLE}{SOLID}\ngrid: {n} {n} {n}",
        256,
    ),
    ("spheres.lsys", lambda n: f"{LATTICE}F({n})", 10_000),
    ("nesting.csg", nested, 200),
    ("nodes.csg", lambda n: balanced(2 * n + 1), 499),
    ("faces.hemls", lambda n: f"{SQUARES}\n#: [growth]\n#: steps = {n}", 8),
]
# Files that reach a limit as late as they can.
LATE = {
    "empty-blocks.lsys": lambda: TABLE + RUNAWAY,
    "doubling.lsys": lambda: f"{TABLE}A(1)\niterations: 200\nA(n):\n -> A(n*2) A(n*2+1)",
    "brackets.lsys": lambda: TABLE + "[]" * (MB - 100) + RUNAWAY,
    "symbols.lsys": lambda: TABLE + filled(lambda n: f"f({n})") + RUNAWAY,
    "arithmetic.lsys": lambda: TABLE + filled(lambda n: f"f({n}{'+1*2-(3/4)' * 9})") + RUNAWAY,
    "lines.lsys": lambda: TABLE + filled(lambda n: "f\n") + RUNAWAY,
    "rules.lsys": lambda: f"{TABLE}{RUNAWAY}\n" + filled(lambda n: f"R{n}(x):x>{n}->f(x)\n"),
    "turns.lsys": lambda: f"{CREATURE}{{ up left }}(2490000) f(5001)",
    "walking.lsys": lambda: f"{CREATURE}{{ [ f(2) twist-90 ] }}(1e6) f(5001)",
    "parentheses.csg": lambda: "(add " * (2 * MB // 5),
    "symbols.hemls": lambda: SQUARES.replace("Angle", "Edge2 -> " + "Edge0 " * 340_000 + "\nAngle"),
}
# A name, the design at a size, and a usual size.
GROWTH: list[tuple[str, Callable[[int], str], int]] = [
    ("table.lsys", lambda n: f"{TABLE}{{ [ f(99) ] up f down }}({n})\ngrid: 256 256 256", 20),
    ("commands.lsys", lambda n: TABLE + filled(lambda at: f"f({at}) up ", n), 20_000),
    ("creature.lsys", lambda n: f"{CREATURE}{{ revolute-2 f(20) [ left f(19) ] }}({n})", 10),
    ("family.lsys", lambda n: f"kind: family\nstart: {{ [ F(99) ] - F + }}({n})", 9),
    ("lattice.lsys", lambda n: f"{LATTICE}{{ POS5 [ POS1 F(9) ] F }}({n})", 50),
    ("solid.csg", lambda n: balanced(2 * n + 1).replace("add", "move"), 20),
    ("surface.hemls", lambda n: f"{SQUARES}\n#: [growth]\n#: steps = {4 + 2 * (n > 256)}", 256),
]
if TINY:
    LIMITS, LATE, GROWTH = LIMITS[3:4], {}, GROWTH[-3:-2]


def capped(path: Path, seconds: float) -> tuple[str, float, float]:
    """Build in a new process. Give the outcome, the time, and the most memory that it held."""
    line = [sys.executable, "-m", "lindenform.cli.main", "build", path]
    start, peak_mb = time.perf_counter(), 0.0
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
            peak_mb = max(peak_mb, pages * os.sysconf("SC_PAGE_SIZE") / 1e6)
            if time.perf_counter() - start > seconds or peak_mb > 1000:
                os.kill(process.pid, signal.SIGKILL)
            time.sleep(0.01)
        code = process.returncode = os.waitstatus_to_exitcode(ended[1])
        refused = code == 2 and b"limit" in process.stderr.read()
    outcome = "built" if code == 0 else "refused" if refused else f"FAILED ({code})"
    return outcome, time.perf_counter() - start, peak_mb


def cost(path: Path) -> tuple[float, float]:
    """The least time of five builds in this process, and the memory that Python and numpy took."""
    times = []
    for _ in range(5):
        start = time.perf_counter()
        build(path)
        times.append(time.perf_counter() - start)
    tracemalloc.start()
    build(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak


with tempfile.TemporaryDirectory() as scratch:

    def saved(name: str, text: str) -> Path:
        """Write a design."""
        (path := Path(scratch, name)).write_text(text)
        return path

    for name, design, usual in GROWTH:
        scale = 16 if name == "surface.hemls" else 10
        small, large = (cost(saved(name, design(size))) for size in (usual, scale * usual))
        time_ratio, memory_ratio = (
            after / before for before, after in zip(small, large, strict=True)
        )
        print(f"{name} at {scale} times the size: time {time_ratio:.1f}, memory {memory_ratio:.1f}")
    cases = [(f"at {name}", design(limit), "built") for name, design, limit in LIMITS]
    cases += [(f"past {name}", design(limit + 1), "refused") for name, design, limit in LIMITS]
    cases += [(f"late {name}", design(), "refused") for name, design in LATE.items()]
    right = 0
    for name, text, wanted in cases:
        outcome, seconds, megabytes = capped(saved(name, text), 5 if wanted == "refused" else 30)
        right += outcome == wanted
        print(f"{name:<28}{outcome:<14}{seconds:>5.1f} s {megabytes:>5.0f} MB", flush=True)
    print(f"{right} of {len(cases)} as promised")
