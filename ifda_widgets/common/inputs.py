"""Named types for what users pass."""

from collections.abc import Hashable, Mapping, Sequence
from os import PathLike
from typing import IO, Any, Literal, Protocol, TypeAlias

import numpy as np
import pandas as pd


class ArrowTable(Protocol):
    """A table of Polars or Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


# One value for each row, such as its class, its group or its time.
ColumnLike: TypeAlias = pd.Series | pd.Index | np.ndarray | Sequence[Hashable]
# A table with interval columns, or with columns that pair up by name; or (n, p, 2) bounds.
TableLike: TypeAlias = pd.DataFrame | ArrowTable | np.ndarray | Sequence[Sequence[Any]]
# δ: a number from 0 to 1/4, or the name of a latent distribution.
Delta: TypeAlias = float | str
# Class priors: by name, in the order of the classes, or by class. None means equal.
Priors: TypeAlias = (
    Literal["equal", "empirical"] | Sequence[float] | Mapping[Any, float] | pd.Series | None
)
# The cost of missing each class. Classes that are not named cost 1.
ClassWeight: TypeAlias = Mapping[Any, float] | pd.Series | Literal["balanced"] | None
FilePath: TypeAlias = str | PathLike[str]
FileLike: TypeAlias = FilePath | IO[Any]
