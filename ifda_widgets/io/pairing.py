"""Recognise columns that pair up by name."""

import pandas as pd


def pair_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Replace each ``x_min``, ``x_max`` pair by one interval column ``x``."""
    from .tables import interval_column

    for name in list(frame.columns):
        if isinstance(name, str) and name.endswith("_min") and name[:-3] + "max" in frame:
            stem, pair = name[:-4], [name, name[:-3] + "max"]
            lower, upper = (frame[column].to_numpy(dtype=float) for column in pair)
            position = list(frame.columns).index(name)
            frame = frame.drop(columns=pair)
            frame.insert(position, stem, interval_column(lower, upper, stem, frame.index))
    return frame
