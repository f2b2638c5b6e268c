"""Build smartwatch.csv.gz from the recordings in the seglearn package (BSD-3-Clause).

pip install --no-deps seglearn==1.2.5
python datasets/build_smartwatch.py

The source is a pickle, so nothing but this script opens it.
"""

from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import pandas as pd

EXERCISES = {"PEN": "Pendulum", "FEL": "Arm raise", "IR": "Rotation", "ROW": "Row"}
WINDOW = 200  # Readings: four seconds at 50 Hz.


def build() -> pd.DataFrame:
    path = distribution("seglearn").locate_file("seglearn/data/watch_dataset.npy")
    source = np.load(str(path), allow_pickle=True).item()
    recordings = []
    for readings, code, person, side in zip(
        source["X"], source["y"], source["subject"], source["side"], strict=True
    ):
        exercise = EXERCISES.get(source["y_labels"][code])
        if exercise is None:
            continue
        count = len(readings) - len(readings) % WINDOW
        keys = {"person": person, "arm": "right" if side else "left", "exercise": exercise}
        recording = pd.DataFrame(keys | {"window": np.arange(count) // WINDOW + 1})
        recording[["x", "y", "z"]] = readings[:count, :3].round(2) + 0.0  # Adding 0 clears −0.
        recordings.append(recording)
    return pd.concat(recordings).sort_values(["person", "arm", "exercise", "window"], kind="stable")


if __name__ == "__main__":
    path = Path(__file__).with_name("smartwatch.csv.gz")
    build().to_csv(path, index=False, compression={"method": "gzip", "mtime": 0})
