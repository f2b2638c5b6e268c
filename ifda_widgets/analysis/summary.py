"""An analysis in words and scores, for the command line, the report and the status line."""

from ..models.diagnostics import Diagnostics
from ..models.rows import Rows
from ..models.training import is_equal
from .snapshot import Snapshot

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def direction_names(count: int) -> list[str]:
    return [f"α{t + 1}".translate(_SUBSCRIPTS) for t in range(count)]


def score_lines(report: Diagnostics) -> list[tuple[str, str]]:
    """Return each score's name and value; nothing for rows without labels."""
    if not report.rows.is_labelled:
        return []
    scores = {"Accuracy": report.accuracy, "Macro F1": report.macro_f1, "G-mean": report.g_mean}
    return [(name, f"{score:.3f}") for name, score in scores.items()]


def outlier_lines(rows: Rows) -> list[tuple[str, str]]:
    """Return the share of rows that farness flags, beside the share that it should."""
    flagged = f"{rows.local_outlier.mean():.1%}, against {100 * (1 - rows.tau):.3g}% expected"
    return [("Past τ", flagged), ("Global outliers", f"{rows.global_outlier.sum():,}")]


def summary_lines(now: Snapshot) -> list[tuple[str, str]]:
    """Return the settings and the scores, as names and words."""
    settings = now.settings
    caveat = ", so the scores are optimistic" if now.part == "train" else ""
    calibration = "held-out" if settings.farness == "held_out" else "training"
    return [
        ("Label", str(now.dataset.target)),
        ("Variables", ", ".join(map(str, settings.variables))),
        ("Fitted on", now.dataset.caption("train")),
        *(_ifda_lines(now) if settings.has_directions else _quadratic_lines(now)),
        ("Farness", f"calibrated on {calibration} distances"),
        ("Measured on", now.report.caption + caveat),
        *score_lines(now.report),
        *outlier_lines(now.rows),
    ]


def _ifda_lines(now: Snapshot) -> list[tuple[str, str]]:
    settings, model = now.settings, now.ifda
    ratios = zip(direction_names(len(model.ratios_)), model.ratios_, strict=True)
    priors = "" if is_equal(model.priors) else ", with priors"
    optimum = " (global optimum)" if model.certified_ else ""
    return [
        (
            "Settings",
            f"δ = {settings.delta:.4g}, s = {settings.n_components}, τ = {now.tau:g}, "
            f"{settings.orthogonality} orthogonality, {settings.rule} rule{priors}, "
            f"{settings.solver} solver{optimum}",
        ),
        ("Fisher ratios", ", ".join(f"{name} {ratio:.4g}" for name, ratio in ratios)),
    ]


def _quadratic_lines(now: Snapshot) -> list[tuple[str, str]]:
    priors = now.model.priors if isinstance(now.model.priors, str) else "your own"
    return [
        ("Settings", f"IntervalQDA, which has no δ or directions; {priors} priors, τ = {now.tau:g}")
    ]
