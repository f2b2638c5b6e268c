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
IGNORES_THE_FAULTS = {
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
    """Run the source notebook as if ``student`` had handed it in. Return each test's marks."""
    answers = {"student-id": f"student_id = {typed_id or student!r}", **(answers or {})}
    shell = SimpleNamespace(starting_dir=folder or course / "autograded" / student / "capstone")
    names = {"get_ipython": lambda: shell}
    earned = {}
    with (
        contextlib.chdir(course / "source" / "capstone"),
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
    ):
        for cell in nbformat.read(NOTEBOOK, 4).cells:
            role = cell.metadata.get("nbgrader", {})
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
