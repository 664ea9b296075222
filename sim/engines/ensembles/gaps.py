"""The least gap between a body's parts in one pose, quickly enough to measure at every tick."""

from typing import Any

from lindenform.creatures.clearance import closest_approach
from lindenform.creatures.morphology import Array, Morphology
from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.batch.dynamics import set_rotation, update_links
from lindenform.sim.engines.batch.kernel import SOURCE_DIGEST
from lindenform.sim.engines.batch.lanes import broadcast, new_rows, njit, store
from lindenform.sim.engines.batch.layout import Model, State
from lindenform.sim.engines.batch.model import compile_model
from lindenform.sim.engines.batch.sampling import WIDEST_GAP_M, measure_clearance


class GapGauge:
    """Gives what `closest_approach` does, up to `WIDEST_GAP_M`, for the joints' positions."""

    def __init__(self, body: Morphology) -> None:
        self._body, self._slides = body, any(joint.slides for joint in body.joints)
        self._model, unused = compile_model(body)[0], new_rows(1)
        links, capsules = new_rows(body.links, at.LINK_ROWS), new_rows(len(self._model.capsules), 6)
        self._state = State(new_rows(at.TRIAL_ROWS), links, unused, capsules, unused)

    def __call__(self, positions: Array) -> float:
        if self._slides:
            return min(closest_approach(self._body, positions[None]).gap_m, WIDEST_GAP_M)
        _measure(self._model, self._state, positions)
        return float(self._state.trial[at.CLEARANCE, 0])


def _compiled(source_digest: int) -> Any:
    # The digest is in the closure so that Numba's cache follows changes to the kernel.
    @njit(error_model="numpy", _nrt=False, cache=True)
    def measure(model: Model, state: State, angles: Array) -> int:
        zero, one = broadcast(0), broadcast(1)
        for joint in range(len(angles)):
            store(state.links, (joint + 1) * at.LINK_ROWS + at.ANGLE, broadcast(angles[joint]))
        set_rotation(state.links, 0, (zero, zero, zero), one)
        update_links(model.links, model.parents, state.links, one, 0.0)
        store(state.trial, at.CLEARANCE, broadcast(WIDEST_GAP_M))
        measure_clearance(model, state)
        return source_digest

    return measure


_measure = _compiled(SOURCE_DIGEST)
