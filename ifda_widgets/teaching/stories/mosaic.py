"""The story of the mosaic: from a confusion matrix, to recalls, accuracy, F1 and the G-mean."""

from dataclasses import replace
from functools import partial
from typing import Any

import altair as alt
import numpy as np

from ...charts.figure import CodedText, Figure, columns
from ...charts.figures.mosaic import mosaic_figure
from ...charts.labels import column_params
from ...charts.style import OUTLIER, PALETTE, by_class, labelled_ticks, layer, percent, place
from ...models.diagnostics import Diagnostics
from ...models.rows import Outliers
from ..annotation import Label, annotated, with_rows
from .step import MADE_UP, Step, number

NAMES = ["A", "B", "C"]
COUNTS = np.array([[18, 2, 0], [2, 9, 1], [0, 6, 2]])  # Each row is one true class.
OUTLIERS = 3  # So many of A's correct rows are far from every class.


def _diagnostics() -> Diagnostics:
    """Make up distances that give those counts."""
    true, predicted = np.divmod(np.repeat(np.arange(COUNTS.size), COUNTS.ravel()), len(NAMES))
    training = np.resize(np.linspace(1, 4, 7), (len(true), len(NAMES)))
    distances = 2.0 + (predicted[:, None] != np.arange(len(NAMES)))
    distances[:OUTLIERS] += 100
    labels = np.array(NAMES)[true]
    diagnostics = Diagnostics.from_distances(training, labels, distances, labels)
    diagnostics.caption = MADE_UP
    return diagnostics


class MosaicStory:
    """Six steps on 40 rows in three classes."""

    def __init__(self) -> None:
        self.diagnostics = _diagnostics()
        self.counts = self.diagnostics.confusion().to_numpy()
        self.sizes = self.counts.sum(1)
        self.right = self.counts.diagonal()
        self.mosaic = mosaic_figure(self.diagnostics, None)

    def step_matrix_alone(self) -> Step:
        return Step(
            "A confusion matrix counts the outcomes",
            "Each line of the matrix is a true class, and each column is a predicted class. The "
            "outlined cells on the diagonal count the correct predictions.",
            [f"accuracy = ({' + '.join(map(str, self.right))}) / {self._accuracy()}"],
            self._matrix(),
        )

    def step_one_column(self) -> Step:
        shares = self.counts[0] / self.sizes[0]
        labels = [
            Label(1 / 3, shares[0] / 2, f"{percent(shares[0])} predicted as A", 8, 0, "left"),
            Label(1 / 3, 1 - shares[1] / 2, f"{percent(shares[1])} predicted as B", 8, 0, "left"),
        ]
        sentence = f"{self.right[0]} of A's {self.sizes[0]} rows are classified correctly."
        return Step(
            "One line becomes one column",
            "We divide the counts in A's line by their total, and stack these proportions in a "
            "column. The correct predictions are at the bottom. Each block has the colour of its "
            "predicted class.",
            [
                f"predicted as {name}: {count} / {self.sizes[0]} = {percent(share)}"
                for name, count, share in zip(NAMES, self.counts[0], shares, strict=True)
            ],
            self._matrix(lit=0),
            annotated(self._even(columns_shown=1), labels, sentence=sentence),
        )

    def step_all_columns(self) -> Step:
        recall = self.diagnostics.recall.to_numpy()
        figure = self._even(columns_shown=3)
        sentence = (
            f"{NAMES[recall.argmin()]} has the lowest recall, which is {percent(recall.min())}."
        )
        return Step(
            "The bottom blocks are the recalls",
            "We do the same for every class. The height of a bottom block is the recall of that "
            "class, which is the proportion of its rows that are classified correctly. The blocks "
            "above it are errors.",
            [
                f"recall of {name} = {right} / {size} = {number(right / size)}"
                for name, right, size in zip(NAMES, self.right, self.sizes, strict=True)
            ],
            self._matrix(),
            _captioned(figure, [f"recall {number(share)}" for share in recall], sentence),
        )

    def step_widths(self) -> Step:
        total = self.sizes.sum()
        shares = [percent(size / total) for size in self.sizes]
        sentence = f"The bottom blocks cover {self.diagnostics.accuracy:.1%} of the picture."
        return Step(
            "Widths show the sizes of the classes",
            "We make the width of each column proportional to the size of its class. Now every "
            "row of the data has the same area, so the total area of the bottom blocks is the "
            "accuracy.",
            [f"width of {NAMES[j]} = {self.sizes[j]} / {total} = {shares[j]}" for j in range(3)]
            + [f"accuracy = {self.right.sum()} / {self._accuracy()}"],
            self._matrix(),
            _captioned(self.mosaic, [f"← {share} →" for share in shares], sentence),
        )

    def step_scores(self) -> Step:
        scores = self.diagnostics
        taken = self.counts.sum(0)
        f1 = 2 * self.right / (self.sizes + taken)
        working = [
            f"F1 of {name} = 2 × {self.right[j]} / ({self.sizes[j]} + {taken[j]}) = {number(f1[j])}"
            for j, name in enumerate(NAMES)
        ]
        working += [
            f"macro F1 = ({' + '.join(map(number, f1))}) / 3 = {number(scores.macro_f1)}",
            f"G-mean = ∛({' × '.join(map(number, scores.recall))}) = {number(scores.g_mean)}",
        ]
        sentence = (
            f"Accuracy is {number(scores.accuracy, 3)}, but macro F1 is {number(scores.macro_f1)} "
            f"and the G-mean is {number(scores.g_mean)}."
        )
        return Step(
            "Two scores give every class the same weight",
            "The small class C has little effect on accuracy, but it counts fully in macro F1 and "
            "the G-mean. The F1 of a class is twice its correct predictions, divided by the sum "
            "of its line's total and its column's total. The G-mean is the geometric mean of the "
            "recalls.",
            working,
            self._matrix(),
            _captioned(self.mosaic, [f"F1 {number(score)}" for score in f1], sentence),
        )

    def step_outliers(self) -> Step:
        figure = mosaic_figure(self.diagnostics, "correct")
        typical, *_, far = self.diagnostics.confusion("correct").to_numpy()[0]
        middle = figure.params["middles"][0]
        label = Label(middle, typical / self.sizes[0], "↑ outliers", dy=12)
        return Step(
            "Outliers have a block of their own",
            "A row can be classified correctly and still be far from every class. Such global "
            "outliers move to a dark block just above the other correct predictions. A "
            "misclassified outlier stays with the errors, so that no error is hidden.",
            [f"A's {self.right[0]} correct predictions = {typical} others + {far} global outliers"],
            self._matrix(outliers="correct"),
            annotated(figure, [label]),
        )

    def _accuracy(self) -> str:
        return f"{self.sizes.sum()} = {number(self.diagnostics.accuracy, 3)}"

    def _even(self, columns_shown: int) -> Figure:
        """The mosaic's first columns, before they have their widths."""
        figure = self.mosaic
        column = figure.data["blocks"]["column"]
        blocks = figure.data["blocks"] | columns(left=column / 3, right=(column + 1) / 3)
        names = column_params((np.arange(columns_shown) + 0.5) / 3, NAMES[:columns_shown])
        figure = replace(figure, data={"blocks": blocks}, params=figure.params | names)
        return with_rows(figure, blocks=np.flatnonzero(column < columns_shown))

    def _matrix(self, lit: int | None = None, outliers: Outliers = None) -> Figure:
        """Each cell has the colour of its block in the mosaic. ``lit`` picks out one line."""
        confusion = self.diagnostics.confusion(outliers)
        counts = confusion.to_numpy()
        names = list(confusion.columns)
        true, taken = np.divmod(np.arange(counts.size), len(names))
        is_lit = np.full(counts.size, True) if lit is None else true == lit
        predicted = CodedText(names, taken)
        cells = columns(x=taken, y=true, predicted=predicted, count=counts.ravel(), lit=is_lit)
        edge = len(names)
        params = {
            "classes": names,
            "colours": [*PALETTE[:3], OUTLIER],
            "places": list(range(edge)),
            "lanes": [0, 1, 2],
            "across": [-0.5, edge + 0.5],
            "upward": [2.9, -0.5],
        }
        note = f"{MADE_UP} · totals at the edges"
        figure = Figure(_draw_matrix, {"cells": cells}, "Confusion matrix", note, params)
        totals = [Label(edge, j, f"{size} rows") for j, size in enumerate(self.sizes)]
        totals += [Label(k, 2.5, str(size), dy=14) for k, size in enumerate(counts.sum(0))]
        sentence = f"{self.right.sum()} of the {self.sizes.sum()} rows are classified correctly."
        return annotated(figure, totals, sentence=sentence)


def _captioned(mosaic: Figure, captions: list[str], sentence: str) -> Figure:
    """Write a few words at the foot of each column."""
    labels = [Label(x, 0, captions[j], dy=-11) for j, x in enumerate(mosaic.params["middles"])]
    return annotated(mosaic, labels, sentence=sentence)


def _draw_matrix() -> Any:
    look: dict[str, Any] = {"labelFontSize": 14, "ticks": False, "domain": False, "labelPadding": 6}
    top = labelled_ticks("places", "classes", title="Predicted class", orient="top", **look)
    side = labelled_ticks("lanes", "classes", title="True class", **look)
    at = partial(place, x_axis=top, y_axis=side)
    cells = layer("cells").transform_calculate(
        left="datum.x - 0.47", right="datum.x + 0.47", top="datum.y - 0.47", bottom="datum.y + 0.47"
    )
    is_filled = "datum.lit && datum.count"
    return alt.layer(
        cells.mark_rect(
            fillOpacity=alt.ExprRef(expr=f"{is_filled} ? 1 : 0.12"),
            stroke=alt.ExprRef(expr="datum.x == datum.y ? ink : paper"),
            strokeWidth=2.5,
        ).encode(
            **at("left", "top"), x2="right:Q", y2="bottom:Q", color=by_class("predicted", None)
        ),
        cells.mark_text(
            fontSize=18,
            fontWeight=600,
            color=alt.ExprRef(expr=f"!({is_filled}) ? muted : datum.x >= 2 ? 'white' : 'black'"),
        ).encode(**at("x", "y"), text="count:Q"),
    )
