"""The settings of a fit."""

from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True)
class Settings:
    """Everything that decides a fit. ``n_components`` is None for the default."""

    variables: tuple[Any, ...]
    delta: float = 1 / 12
    n_components: int | None = None
    orthogonality: str = "uncorrelated"
    solver: str = "auto"
    rule: str = "mallows"
    priors: Any = None

    @property
    def parameters(self) -> dict[str, Any]:
        """The arguments of :class:`IFDA`. The paper's rule takes no priors."""
        parameters = {name: value for name, value in vars(self).items() if name != "variables"}
        if self.rule != "mahalanobis":
            parameters["priors"] = None
        return parameters


FIT_SETTINGS = [field.name for field in fields(Settings)]
