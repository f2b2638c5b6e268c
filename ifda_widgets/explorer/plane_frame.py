"""Limits for the axes of the centre–width plane, which hold still while δ moves."""

from ..analysis.snapshot import Snapshot
from ..analysis.solutions import LAW_DELTAS
from ..charts.bulk import Bulk
from ..charts.figures.plane import Frame
from ..core.latent import LAWS, MAX_DELTA
from ..models.training import SLOW_VARIABLES

_FEW_DELTAS = [0.0, LAWS["uniform"].delta, MAX_DELTA]


class SteadyFrame:
    """A frame that holds the rows along one direction, at each of several values of δ.

    That takes a fit at each. Where fits are slow, the first picture is framed by its own fit
    alone, and the browser asks for the others one at a time.
    """

    def __init__(self, snapshot: Snapshot, direction: int, bulk: Bulk | None = None) -> None:
        self._snapshot = snapshot
        self._direction = direction
        is_wide = len(snapshot.settings.variables) > SLOW_VARIABLES
        self._deltas = _FEW_DELTAS if is_wide else LAW_DELTAS
        self.pending = list(self._deltas)
        alpha = snapshot.model.directions_[:, direction]
        self.frame = Frame.around(snapshot.model, snapshot.data, {MAX_DELTA: alpha}, bulk)
        while self.pending and snapshot.training.is_quick:
            self.add_delta()

    def suits(self, snapshot: Snapshot, direction: int) -> bool:
        return direction == self._direction and snapshot.has_same_curves(self._snapshot)

    def add_delta(self) -> None:
        """Fit at one more δ. The frame changes once, after the last."""
        snapshot = self._snapshot
        snapshot.solution_at(self.pending.pop(0))
        if not self.pending:
            directions = {delta: snapshot.solution_at(delta).directions for delta in self._deltas}
            alphas = {delta: each[:, self._direction] for delta, each in directions.items()}
            self.frame = Frame.around(snapshot.model, snapshot.data, alphas, self.frame.bulk)
