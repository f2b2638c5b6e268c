"""Seeded problems, and computations written independently of the package."""

import itertools
import json
from pathlib import Path

import numpy as np
from scipy import linalg

import ifda_widgets as iw
from ifda_widgets.core.ratio import Criterion
from ifda_widgets.core.solvers.faces import Problem, enumerate_faces
from ifda_widgets.core.solvers.slsqp import slsqp

SHARED = Path(__file__).parents[2] / "shared"
FORMATS = SHARED / "formats"


def reference(name):
    return json.loads((Path(__file__).parent / "reference" / f"{name}.json").read_text())


def random_problem(seed, p=3, n=None, g=None):
    """Correlated centres and skewed ranges, with classes that differ a little or a lot in each."""
    rng = np.random.default_rng(seed)
    g, n = g or int(rng.integers(2, 6)), n or int(rng.integers(60, 300))
    y = np.arange(n) % g
    mixing = rng.normal(size=(p, p)) / np.sqrt(p) + np.eye(p) * rng.choice([0, 0.5, 1])
    centres = rng.normal(size=(n, p)) @ mixing + rng.normal(size=(g, p))[y] * rng.choice(
        [0.2, 0.6, 1.5]
    )
    logs = 0.4 * rng.normal(size=(n, p)) + rng.normal(size=(n, 1)) * rng.choice([0, 0.3])
    logs += rng.normal(size=(g, p))[y] * rng.choice([0.1, 0.3, 0.6]) + rng.choice([0, 1, 2])
    return iw.from_centres(centres, np.exp(logs)), y


FAMILIES = ("heavy ranges", "weak separation", "correlated", "extremes of readings")


def family_problem(family, seed, p):
    """A problem of a kind on which the search was not tuned."""
    rng = np.random.default_rng([FAMILIES.index(family), seed, p])
    g, n = int(rng.integers(2, 11)), int(rng.integers(6, 20)) * p
    y = np.arange(n) % g

    def shifts(size):
        return size * rng.normal(size=(g, p))[y]

    if family == "heavy ranges":  # Widths of 10 to 50 deviations, which swell together.
        centres = rng.normal(size=(n, p)) + shifts(1)
        ranges = rng.gamma(5, size=(n, p)) * rng.gamma(8, 1 / 8, (n, 1)) * rng.uniform(2, 10, p)
        return iw.from_centres(centres, ranges * np.exp(shifts(0.2))), y
    if family == "weak separation":
        centres = rng.standard_t(4, (n, p)) + shifts(0.05)
        return iw.from_centres(centres, rng.weibull(1.5, (n, p)) * np.exp(2 + shifts(0.03))), y
    if family == "correlated":  # Each variable is much like its neighbours.
        root = linalg.cholesky(linalg.toeplitz(rng.uniform(0.8, 0.99) ** np.arange(p)))
        centres = (rng.normal(size=(n, p)) + shifts(0.4)) @ root
        logs = (0.4 * rng.normal(size=(n, p)) + shifts(0.2)) @ root + rng.uniform(0, 2)
        return iw.from_centres(centres, np.exp(logs)), y
    # The least and the greatest of eight skewed readings, in units that differ a hundredfold.
    readings = rng.exponential(size=(8, n, p)) * np.exp(shifts(0.25)) + shifts(0.2)
    readings *= 10 ** rng.uniform(-1, 1, p)
    low, high = readings.min(0), readings.max(0)
    return iw.from_centres((low + high) / 2, high - low), y


def wide_real_tables(folder):
    """Real tables with more variables than the default solver enumerates."""
    water = iw.read_intervals(folder / "water_flow_zero_widths.csv")
    abalone = iw.read_intervals(folder / "sodas_abalone.xml")
    air = iw.read_intervals(folder / "entrecampos_allmin_allmax_head30.csv")
    return [
        (abalone, [name[0] for name in abalone.index]),
        (air.drop(columns="Day"), air["Day"].dt.day_of_week > 4),
        *((water.iloc[:, 2 + start : 11 + start], water["class"]) for start in (3, 15, 27, 38)),
    ]


def matrices(X, y):
    """B_C, B_R, W_C and W_R, straight from their definitions."""
    y, between, within = np.asarray(y), [], []
    for values in (iw.centres(X).to_numpy(), iw.ranges(X).to_numpy()):
        means = np.array([values[y == label].mean(0) for label in y])
        between.append((means - values.mean(0)).T @ (means - values.mean(0)))
        within.append((values - means).T @ (values - means))
    return (*between, *within)


def ratio(alpha, scatter, delta):
    bc, br, wc, wr = scatter
    size = np.abs(alpha)
    return (alpha @ bc @ alpha + delta * size @ br @ size) / (
        alpha @ wc @ alpha + delta * size @ wr @ size
    )


def metric(X, y, orthogonality):
    within = matrices(X, y)[2]
    return np.eye(len(within)) if orthogonality == "usual" else within / (len(y) - len(set(y)))


def brute_force(scatter, delta, normals):
    """The best ratio over every face, one SciPy eigenproblem at a time, with no pruning."""
    bc, br, wc, wr = scatter
    best = 0.0
    for signs in itertools.product((-1, 0, 1), repeat=len(bc)):
        s = np.diag(signs)
        basis = linalg.null_space(np.vstack([normals, np.diag(np.array(signs) == 0)]))
        if basis.size:
            pair = (basis.T @ (c + delta * s @ r @ s) @ basis for c, r in ((bc, br), (wc, wr)))
            best = max(best, ratio(basis @ linalg.eigh(*pair)[1][:, -1], scatter, delta))
    return best


def rivals(model, X, y, judge=enumerate_faces):
    """Return (3, s) ratios: the model's; the judge's and SLSQP's after its earlier directions."""
    scatter, m = matrices(X, y), metric(X, y, model.orthogonality)
    raw = Criterion(*scatter, model.delta)
    unit = 1 / np.sqrt((scatter[2] + model.delta * scatter[3]).diagonal())
    found = []
    for t, direction in enumerate(model.directions_.T):
        earlier = model.directions_[:, :t]
        basis = linalg.null_space(earlier.T @ m * unit) if t else np.eye(len(m))
        best = unit * judge(Problem(raw.rescaled(unit), basis, 1e9))
        local = slsqp(raw, m, earlier)[0]
        local = local - earlier @ (earlier.T @ m @ local)
        found.append([ratio(alpha, scatter, model.delta) for alpha in (direction, best, local)])
    return np.array(found).T
