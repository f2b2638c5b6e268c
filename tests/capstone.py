"""Answers to the capstone, and a way to mark them in this process with the notebook's own tests."""

import ast
import contextlib
import io
import warnings
from pathlib import Path
from types import SimpleNamespace

import nbformat

import ifda_widgets

NOTEBOOK = Path(ifda_widgets.__file__).parent / "assignment" / "capstone.ipynb"
FIT = "predictions = {}.fit(labelled[bounds], labelled['condition']).predict(new[bounds])"

# Each maps an answer cell's id to its code. The model solution stays in the other cells.
SECOND_GOOD_ANSWER = {  # It shares no step with the model solution, and uses the paper's model.
    "distance": """
low, high = labelled[bounds[::2]].to_numpy(), labelled[bounds[1::2]].to_numpy()
a, b = pair[0] - 1, pair[1] - 1
c, r = (low + high) / 2, high - low
distance = round(np.sqrt(sum((c[a] - c[b]) ** 2 + delta * (r[a] - r[b]) ** 2)), 2)""",
    "projection": """
ends = np.sort([low[a] * direction, high[a] * direction], axis=0).sum(axis=1)
projection = ends.mean(), ends[1] - ends[0]""",
    "ratio": """
parts = pd.DataFrame({"c": c @ direction, "r": r @ np.abs(direction)}, labelled.index)
parts = parts.loc[checked.index]
total = (parts.var(ddof=0) * len(parts)) @ [1, delta]
within = ((parts - parts.groupby(checked["condition"]).transform("mean")) ** 2).sum() @ [1, delta]
ratio = pd.Series([total / within - 1])""",
    "regions": """
fit = iw.IFDA(delta).fit(checked[bounds], checked["condition"])
four = labelled.loc[map_rows]
is_right = fit.predict(four[bounds]) == four["condition"]
is_far = fit.diagnose(four[bounds], four["condition"], tau=0.9).table["local_outlier"]
regions = np.where(is_right, "Right", "Wrong").astype(object)
regions += np.where(is_far, ", unusual", np.where(is_right, " and typical", ", but typical"))""",
    "code": """
values = labelled[bounds]
is_far = (values < 0) | (values > 3 * values.median())
missing_code = values[is_far].stack().value_counts().idxmax()""",
    "slips": "slip_rows = list(values.index[(is_far & (values != missing_code)).any(axis=1)])",
    "labels": """
sound = labelled[~is_far.any(axis=1)]
fit = iw.IFDA(1 / 4, rule="mahalanobis").fit(sound[bounds], sound["condition"])
suspect_rows = fit.diagnose(sound[bounds], sound["condition"]).table["ldac"].nlargest(10).index""",
    "folds": "folds = list(labelled.groupby('pump').groups.values())",
    "widths": """
means = iw.ranges(sound[bounds]).groupby(sound["condition"]).median()
ratios = means.max() / means.min()
width_variable = ratios.idxmax() if ratios.max() > 1.5 else "none" """,
    "predictions": """
clean = sound.drop(index=suspect_rows)
best = iw.IFDA(0 if width_variable == "none" else 1 / 4, rule="mahalanobis")
predictions = best.fit(clean[bounds], clean["condition"]).predict(new[bounds])""",
}
NO_METHOD = dict.fromkeys(["distance", "projection", "ratio"], "raise NotImplementedError()")
NO_METHOD["regions"] = "regions = ['Right and typical'] * 4"
SHORTCUT = NO_METHOD | {  # It cleans well, and has no idea of an interval.
    **{name: SECOND_GOOD_ANSWER[name] for name in ("code", "slips", "folds")},
    "labels": """
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
sound = labelled[~is_far.any(axis=1)]
lda = LinearDiscriminantAnalysis().fit(sound[bounds], sound["condition"])
own = (lda.predict_proba(sound[bounds]) * pd.get_dummies(sound["condition"])).sum(axis=1)
suspect_rows = own.nsmallest(10).index""",
    "widths": "width_variable = 'none'",
    "predictions": """
clean = sound.drop(index=suspect_rows)
predictions = lda.fit(clean[bounds], clean["condition"]).predict(new[bounds])""",
}
IGNORES_THE_FAULTS = NO_METHOD | {
    "code": "missing_code = 0",
    "slips": "slip_rows = []",
    "labels": """
fit = iw.IFDA().fit(labelled[bounds], labelled["condition"])
report = fit.diagnose(labelled[bounds], labelled["condition"])
suspect_rows = report.table["ldac"].nlargest(10).index""",
    "folds": "folds = [labelled.index[start::4] for start in range(4)]",
    "widths": "width_variable = 'none'",
    "predictions": FIT.format("iw.IFDA()"),
}
BLANK = dict.fromkeys(IGNORES_THE_FAULTS, "raise NotImplementedError()")


def marks(course, student, answers=None, typed_id=None, folder=None):
    """Run the source notebook as if ``student`` had handed it in. Return each test's marks.

    They add up to 17 at most, since a person marks the written answer.
    """
    answers = {"student-id": f"student_id = {typed_id or student!r}", **(answers or {})}
    shell = SimpleNamespace(starting_dir=folder or course / "autograded" / student / "capstone")
    names = {"get_ipython": lambda: shell}
    earned = {}
    with (
        contextlib.chdir(course / "source" / "capstone"),
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
    ):
        for cell in nbformat.read(NOTEBOOK.name, 4).cells:
            role = cell.metadata.get("nbgrader", {})
            if cell.cell_type != "code":
                continue
            if role.get("solution"):
                with contextlib.suppress(NotImplementedError):
                    exec(answers.get(cell.id, cell.source), names)
            elif role.get("grade"):
                earned[cell.id.removesuffix("-test")] = run_test(cell.source, names, role["points"])
    return earned


def run_test(source, names, points):
    """As in nbgrader: an error earns nothing, a last value earns that, and silence earns all."""
    statements = ast.parse(source).body
    last = statements.pop() if isinstance(statements[-1], ast.Expr) else None
    try:
        exec(compile(ast.Module(statements, []), "test", "exec"), names)
        value = eval(ast.unparse(last), names) if last else points
    except Exception:
        return 0
    assert type(value) in (int, float)  # nbgrader gives full marks for "np.float64(0.5)".
    assert 0 <= value <= points
    return value
