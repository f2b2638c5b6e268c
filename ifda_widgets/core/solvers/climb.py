"""Climb the ratio from many starts at once, in a way that lands exactly on its kinks.

Write z = (α, m), where m stands for |α|. Then BI = zᵀBz and WI = zᵀWz, with B = diag(B_C, δB_R)
and W = diag(W_C, δW_R), and the ratio is largest where √BI − WI / 2 is. All that is hard lies in
the condition m = |α|, so each step of ADMM (the alternating direction method of multipliers)
treats the two apart:

1. With the slope q = Bz / √BI, maximise qᵀx − xᵀWx / 2 − ρ ‖x − (z − u)‖² / 2 over all x whose
   first half is in the allowed span. That is one product with a fixed matrix.
2. Let z be the point with m = |α| that is nearest to x + u. This shrinks each coefficient, so that
   a zero stays exactly zero until its one-sided derivative is positive.
3. Add the disagreement x − z to u.

So a climber that starts on an axis grows a sparse face, and one that starts dense sheds variables.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from .faces import Problem

_SINGLE_PRECISION = 1e4  # Up to this variance inflation, float32 is enough to choose faces.
_TINY = 1e-30  # Keeps a climber at the origin from dividing by zero.


class Stage(NamedTuple):
    """Some steps at one ρ, which is on the scale of W's unit diagonal and has a value for each half.

    A low ρ on the centres lets signs change. A high one holds a climber to the allowed span.
    """

    centre_rho: float
    range_rho: float
    steps: int
    survivors: int  # How many of the highest climbers go on afterwards.


class Climb:
    """The matrices that all climbs on one problem share. A pair of halves is (2, p, …)."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        inflation = (problem.basis**2).sum(1).max()
        self.real = np.float32 if inflation < _SINGLE_PRECISION else np.float64
        onto_span = problem.basis @ (problem.basis.T @ problem.metric)
        # Separation that the earlier directions have spent must not lure a climber off the span.
        factor = onto_span.T @ problem.centre_factor
        between = np.array([factor @ factor.T, problem.between_ranges])
        within = np.array([problem.criterion.within_centres, problem.within_ranges])
        self.size = max(float(between.max()), _TINY)  # Taken out, so that nothing overflows.
        self.between = (between / self.size).astype(self.real)
        self.within = within.astype(self.real)
        self.onto_span = onto_span.astype(self.real)
        self._inverses: dict[tuple[float, float], Floats] = {}

    def __call__(self, starts: Floats, stages: tuple[Stage, ...]) -> tuple[Floats, Floats]:
        """Climb from (p, k) starts. Return ratios (m,), highest first, and their faces (m, p).

        A climber may pass a narrow peak and leave it, so the end of every stage is reported.
        """
        z = _with_sizes(starts.astype(self.real))
        between, within = self._inertia(z)
        z *= np.sqrt(between) / within  # The length at which √BI − WI / 2 is largest.
        multipliers = np.zeros_like(z)  # ρu, which keeps its meaning when ρ changes.
        ratios, faces = [], []
        for stage in stages:
            z, multipliers = self._steps(z, multipliers, stage)
            between, within = self._inertia(_with_sizes(self.onto_span @ z[0]))
            ratios.append(between / within)
            faces.append(np.sign(z[0]).T)
            highest = np.argsort(-ratios[-1], kind="stable")[: stage.survivors]
            z, multipliers = z.take(highest, 2), multipliers.take(highest, 2)
        heights = np.concatenate(ratios).astype(float)
        order = np.argsort(-heights, kind="stable")
        return self.size * heights[order], np.concatenate(faces)[order].astype(float)

    def _steps(self, z: Floats, multipliers: Floats, stage: Stage) -> tuple[Floats, Floats]:
        """Take one stage's steps, as numbered above."""
        rho = np.array([stage.centre_rho, stage.range_rho], self.real)[:, None, None]
        weights = rho / rho.sum()
        inverse = self._inverse(stage.centre_rho, stage.range_rho)
        u = multipliers / rho
        for _ in range(stage.steps):
            slope = self.between @ z
            slope /= np.sqrt(np.abs(_dot(z, slope)) + _TINY)
            u += inverse @ (slope + rho * (z - u))  # Now x + u.
            np.maximum(weights[0] * np.abs(u[0]) + weights[1] * u[1], 0, out=z[1])
            np.copysign(z[1], u[0], out=z[0])
            u -= z
        return z, rho * u

    def _inverse(self, centre_rho: float, range_rho: float) -> Floats:
        """Return the two halves of (W + ρI)⁻¹, the first of them within the span."""
        if (centre_rho, range_rho) not in self._inverses:
            basis, identity = self.problem.basis, np.eye(len(self.problem.basis))
            centres = self.problem.criterion.within_centres + centre_rho * identity
            halves = [
                basis @ np.linalg.solve(basis.T @ centres @ basis, basis.T),
                np.linalg.inv(self.problem.within_ranges + range_rho * identity),
            ]
            self._inverses[centre_rho, range_rho] = np.array(halves, self.real)
        return self._inverses[centre_rho, range_rho]

    def _inertia(self, z: Floats) -> tuple[Floats, Floats]:
        """Return BI and WI, each (k,). Rounding can take a zero just below zero."""
        return np.abs(_dot(z, self.between @ z)), np.abs(_dot(z, self.within @ z)) + _TINY


def _with_sizes(alpha: Floats) -> Floats:
    return np.array([alpha, np.abs(alpha)])


def _dot(a: Floats, b: Floats) -> Floats:
    """Return each climber's inner product (k,), over both halves."""
    return np.einsum("hpk,hpk->k", a, b)
