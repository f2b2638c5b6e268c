"""An analysis in words and scores, for the command line, the report and the status line."""

from ..models.diagnostics import Diagnostics
from ..models.rows import Rows
from ..models.training import is_equal
from .snapshot import Snapshot

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def direction_names(count: int) -> list[str]:
    return [f"α{t + 1}".translate(_SUBSCRIPTS) for t in range(count)]


def score_lines(diagnostics: Diagnostics) -> list[tuple[str, str]]:
    """Return each score's name and value; nothing for rows without labels."""
    if not diagnostics.rows.is_labelled:
        return []
    scores = {
        "Accuracy": diagnostics.accuracy,
        "Macro F1": diagnostics.macro_f1,
        "G-mean": diagnostics.g_mean,
    }
    return [(name, f"{score:.3f}") for name, score in scores.items()]


def outlier_lines(rows: Rows) -> list[tuple[str, str]]:
    """Return the share of rows that farness flags, beside the share that it should."""
    flagged = f"{rows.local_outlier.mean():.1%}, against {100 * (1 - rows.tau):.3g}% expected"
    return [("Past τ", flagged), ("Global outliers", f"{rows.global_outlier.sum():,}")]


def summary_lines(snapshot: Snapshot) -> list[tuple[str, str]]:
    """Return the settings and the scores, as names and words."""
    settings = snapshot.settings
    caveat = ", so the scores are optimistic" if snapshot.part == "train" else ""
    calibration = "held-out" if settings.farness == "held_out" else "training"
    return [
        ("Label", str(snapshot.dataset.target)),
        ("Variables", ", ".join(map(str, settings.variables))),
        ("Fitted on", snapshot.dataset.caption("train")),
        *(_ifda_lines(snapshot) if settings.has_directions else _quadratic_lines(snapshot)),
        ("Farness", f"calibrated on {calibration} distances"),
        ("Measured on", snapshot.diagnostics.caption + caveat),
        *score_lines(snapshot.diagnostics),
        *outlier_lines(snapshot.rows),
    ]


def _ifda_lines(snapshot: Snapshot) -> list[tuple[str, str]]:
    settings, model = snapshot.settings, snapshot.ifda
    ratios = zip(direction_names(len(model.ratios_)), model.ratios_, strict=True)
    priors = "" if is_equal(model.priors) else ", with priors"
    optimum = " (global optimum)" if model.certified_ else ""
    return [
        (
            "Settings",
            f"δ = {settings.delta:.4g}, s = {settings.n_components}, τ = {snapshot.tau:g}, "
            f"{settings.orthogonality} orthogonality, {settings.rule} rule{priors}, "
            f"{settings.solver} solver{optimum}",
        ),
        ("Fisher ratios", ", ".join(f"{name} {ratio:.4g}" for name, ratio in ratios)),
    ]


def _quadratic_lines(snapshot: Snapshot) -> list[tuple[str, str]]:
    priors = snapshot.model.priors if isinstance(snapshot.model.priors, str) else "your own"
    return [
        (
            "Settings",
            f"IntervalQDA, which has no δ or directions; {priors} priors, τ = {snapshot.tau:g}",
        )
    ]
