"""Stress-test three shipped tables. Given a path, also save their pictures there as one sheet."""

import sys

from sizes import size

from lindenform.render.renderer import portrait
from lindenform.render.sheets import contact_sheet
from lindenform.render.video import write_picture
from lindenform.tasks import build, stress_test
from lindenform.tasks.table.stress.findings import rounded
from lindenform.tasks.table.stress.pictures import stress_shape

DESIGNS = size(("hornby-table", "evolved-table", "sturdy-table"), ("four-legs",))
LOAD_KG = 20
KEYS = (
    "mass_kg",
    "tilt_angle_deg",
    "edge_load_kg",
    "deflection_mm",
    "peak_stress_mpa",
    "yield_load_kg",
    "buckling_load_kg",
    "anywhere_load_kg",
    "anywhere_failure",
)

if __name__ == "__main__":
    results = [stress_test(design, load_kg=LOAD_KG) for design in DESIGNS]
    rows = {"": DESIGNS, "paper's fitness": [build(name).figures["fitness"] for name in DESIGNS]}
    rows |= {key: [result.figures()[key] for result in results] for key in KEYS}
    for name, values in rows.items():
        cells = (rounded(value) if isinstance(value, float) else str(value) for value in values)
        print(f"{name:<18}", *(f"{cell:>14}" for cell in cells))
    for path in sys.argv[1:]:
        shapes = [stress_shape(result.specimen, result.stress_mpa) for result in results]
        pictures = [portrait([shape], (420, 420)) for shape in shapes]
        write_picture(path, contact_sheet(pictures, DESIGNS, columns=3))
