"""What to make of many counts of one panel."""

from collections.abc import Mapping

import numpy as np

from igf.estimators.registry import METHODS
from igf.estimators.result import Count
from igf.spectral.linalg import Array

_QUESTIONS = {
    "noise": "How many components stand above the noise, local ones included?",
    "strong": "How many are strong, or come before a gap in the spectrum?",
    "global": "How many are global?",
}


def advice(counts: Mapping[str, Count], scores: Array) -> list[str]:
    """The methods by the question that they answer, then what in this panel sets them apart."""
    lines = []
    for question, words in _QUESTIONS.items():
        found = {name: count.n_factors for name, count in counts.items() if METHODS[name].question == question}
        if found:
            least, most = min(found.values()), max(found.values())
            lines.append(f"{words} {least if least == most else f'{least} to {most}'}: {', '.join(found)}.")
    if len({count.n_factors for count in counts.values()}) > 1:
        lines += _causes(counts, scores) or ["They differ because some components lie close to the noise edge."]
    return lines


def _causes(counts: Mapping[str, Count], scores: Array) -> list[str]:
    causes = []
    ours = counts.get("robust-igf")
    if ours and ours.factors and ours.factors.members:
        causes.append(
            f"This panel has {len(ours.factors.members)} local factor(s). The first kind of method counts them, and "
            "igf takes a blend of them for a global one; robust-igf sets them apart."
        )
    eigenvalues = next(iter(counts.values())).spectrum.eigenvalues
    if eigenvalues[0] > 3 * eigenvalues[1]:
        causes.append(
            f"The first eigenvalue is {eigenvalues[0] / eigenvalues[1]:.0f} times the second. A ratio tends to stop "
            "at that gap, and a method that takes all the variance for noise sets its edge too high."
        )
    if len(scores):
        calm, wild = np.quantile(np.square(scores - scores.mean(axis=1, keepdims=True)).mean(axis=1), [0.1, 0.9])
        by_chance = np.exp(2.6 * np.sqrt(2 / scores.shape[1]))
        if wild > 1.5 * by_chance * calm > 0:
            causes.append(
                f"The wildest tenth of the days have {wild / calm:.0f} times the variance of the calmest, or more. "
                "That widens the noise, so methods that assume one variance count too many."
            )
    if capped := [name for name, count in counts.items() if count.reached_k_max]:
        causes.append(f"The cap k_max, not the data, ended {', '.join(capped)}.")
    return causes
