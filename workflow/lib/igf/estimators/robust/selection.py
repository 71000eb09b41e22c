"""Joining what the two stages found into one list of factors, whatever τ is."""

from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
from scipy.optimize import linear_sum_assignment

from igf.core.linalg import Array, unit
from igf.estimators.robust.edge_test import Candidate, standing
from igf.estimators.robust.evidence import GROUP_SHARE, Evidence
from igf.estimators.robust.low_rank import LowRank
from igf.estimators.robust.sparse_factors import SparseFactors

#: Of the assets, for the market, or of a blend's variance.
NEARLY_ALL = 0.95


@dataclass(frozen=True, eq=False)
class Factor:
    """Its `axis` a is a unit vector of weights on the fitted factors, and its loadings are Λa."""

    axis: Array
    reach: float
    #: It is global at every τ under this.
    limit: float
    evidence: Evidence


def joined(low_rank: LowRank, candidates: list[Candidate], fitted: SparseFactors, caution: float = 0) -> list[Factor]:
    """The factors whose evidence has a margin over `caution`. One that both stages find keeps its fitted loadings."""
    strong = list(takewhile(lambda one: one.margin() > caution, low_rank.eigenvalues))
    span = np.linalg.qr(fitted.loadings.T.astype(float) @ low_rank.portfolios[:, : len(strong)])[0]
    passed = standing(candidates, caution)
    clear = [one for one in passed if one.spread.margin() > caution]
    n_beyond_doubt = sum(one.margin() > 1 for one in strong)
    barely = span[:, n_beyond_doubt:]  # a strong group can just get into L by itself
    known = fitted.is_group & (np.square(span).sum(axis=1) > NEARLY_ALL) & (np.square(barely).sum(axis=1) > 1 / 2)
    known[[one.column for one in clear]] = True
    known |= _is_made_of(fitted, [one.column for one in clear]) & ~fitted.is_group
    factors = [_factor(fitted, one.column, min(one.edge, one.strong, one.spread, key=Evidence.margin)) for one in clear]
    factors += [_blend(fitted, axis, strong[0]) for axis in _beyond(span, known).T]  # its own evidence follows below
    factors = _with_market(factors, fitted) if factors else []

    # Each robust eigenvalue is the evidence for the factor nearest to its eigenvector, and every blend gets one.
    axes = axes_of(factors, fitted)
    nearness = np.square(axes.T @ span)
    nearness[len(clear) :] += 1
    for k, rank in zip(*linear_sum_assignment(nearness, maximize=True), strict=True):
        if nearness[k, rank] > 1 - NEARLY_ALL:
            limit = max(factors[k].limit, np.nextafter(GROUP_SHARE, 1))  # it spans more pairs than a group does
            factors[k] = replace(factors[k], limit=limit, evidence=strong[rank])

    # Under a τ of GROUP_SHARE the rest join too, the widest first.
    for column in sorted([*(one.column for one in passed), *fitted.groups], key=lambda k: -fitted.sure_reach[k]):
        group = _factor(fitted, column, Evidence(fitted.strength[column], fitted.noise, ("a group wider than τ", "")))
        if is_new(group.axis, axes):
            factors.append(replace(group, limit=min(group.limit, GROUP_SHARE)))
            axes = np.c_[axes, unit(group.axis - axes @ axes[column])]
    return factors


def axes_of(factors: list[Factor], fitted: SparseFactors) -> Array:
    """As orthonormal columns, each hedged against the earlier ones."""
    return np.linalg.qr(np.reshape([one.axis for one in factors], (-1, len(fitted.strength))).T)[0]


def is_new(axis: Array, axes: Array) -> bool:
    return bool(np.square(axis @ axes).sum() < 1 / 2)


def _factor(fitted: SparseFactors, column: int, evidence: Evidence) -> Factor:
    return Factor(fitted.axis(column), fitted.reach[column], fitted.sure_reach[column], evidence)


def _is_made_of(fitted: SparseFactors, columns: list[int]) -> Array:
    """Whether each one's loadings are a blend of these. The last of regions that cover the panel is."""
    basis = np.linalg.qr(fitted.loadings[:, columns])[0]
    return np.square(basis.T @ unit(fitted.loadings)).sum(axis=0) > NEARLY_ALL**2


def _beyond(span: Array, known: Array) -> Array:
    """The directions in `span` that lie mostly off the `known` columns, as near to its own as can be."""
    rest = span * ~known[:, None]
    shares, turns = np.linalg.eigh(rest.T @ rest)
    turns = turns[:, shares > 1 / 2]
    return unit(rest @ turns @ np.linalg.eigh(turns.T * np.arange(len(turns)) @ turns)[1])


def _blend(fitted: SparseFactors, axis: Array, evidence: Evidence) -> Factor:
    """One region against another reaches as far as a region does, and a blend of groups as far as its loadings do."""
    wide = np.where(fitted.reach > GROUP_SHARE / 2, np.square(axis), 0)
    if wide.sum() > NEARLY_ALL:
        return Factor(axis, wide @ fitted.reach / wide.sum(), wide @ fitted.sure_reach / wide.sum(), evidence)
    reach = fitted.reach_of(axis)
    return Factor(axis, reach, reach, evidence)


def _with_market(factors: list[Factor], fitted: SparseFactors) -> list[Factor]:
    """The rotation may have spread the market over several factors. It is the blend with the most even loadings."""
    axes = axes_of(factors, fitted)
    reaches = np.array([one.reach for one in factors])
    correlations = fitted.loadings @ axes / fitted.deviations[:, None]
    weights = unit(np.linalg.lstsq(correlations, np.ones(len(correlations)))[0])
    k = int(np.argmax(np.abs(weights) * reaches))
    market = factors[k]
    # Its parts must move the same assets. The reaches of unrelated markets add up to no more than 1.
    overlap = reaches @ (np.square(weights) > 1 - NEARLY_ALL) > 1 / NEARLY_ALL
    reach = fitted.reach_of(axes @ weights)
    if overlap and reaches.max() < min(NEARLY_ALL, reach):
        market = replace(market, axis=axes @ weights, reach=reach)
    return [*factors[:k], replace(market, limit=market.reach), *factors[k + 1 :]]
