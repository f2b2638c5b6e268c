"""An analysis in words and scores, for the command line, the report and the status line."""

from ..models.diagnostics import Diagnostics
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


def summary_lines(now: Snapshot) -> list[tuple[str, str]]:
    """Return the settings and the scores, as names and words."""
    settings, model = now.settings, now.model
    ratios = zip(direction_names(len(model.ratios_)), model.ratios_, strict=True)
    priors = "" if model.priors is None else ", with priors"
    optimum = " (global optimum)" if model.certified_ else ""
    caveat = ", so the scores are optimistic" if now.part == "train" else ""
    return [
        ("Label", str(now.dataset.target)),
        ("Variables", ", ".join(map(str, settings.variables))),
        ("Fitted on", now.dataset.caption("train")),
        (
            "Settings",
            f"δ = {settings.delta:.4g}, s = {settings.n_components}, τ = {now.tau:g}, "
            f"{settings.orthogonality} orthogonality, {settings.rule} rule{priors}, "
            f"{settings.solver} solver{optimum}",
        ),
        ("Fisher ratios", ", ".join(f"{name} {ratio:.4g}" for name, ratio in ratios)),
        ("Measured on", now.report.caption + caveat),
        *score_lines(now.report),
        ("Global outliers", f"{now.rows.global_outlier.sum():,}"),
    ]
