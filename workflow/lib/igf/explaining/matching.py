"""Whether two samples have the same factor, judged by its loadings. Each column of loadings is one factor's."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from igf.core.linalg import Array, unit
from igf.errors import DataError, OptionError, some
from igf.reading.symbols import Symbols

#: Two sets of loadings are the same factor if their cosine is above this.
ALIKE = 0.6


def cosines(ours: Array, theirs: Array) -> Array:
    """A row for each of our factors, and a column for each of theirs."""
    return unit(ours).T @ unit(theirs)


def cosines_with_span(ours: Array, theirs: Array) -> Array:
    """For what sets each of our factors apart from those before it: its cosine with the nearest blend of theirs."""
    return np.linalg.norm(np.linalg.qr(theirs)[0].T @ np.linalg.qr(ours)[0], axis=0)


@dataclass(frozen=True)
class Matched:
    """Our factors' names, the signs that turn them as their matches were, and the names that are new and gone."""

    names: list[str]
    signs: Array
    appeared: tuple[str, ...]
    went: tuple[str, ...]
    #: The highest name of each kind so far, if no factor has it now.
    retired: tuple[str, ...]


def named_like(loadings: pd.DataFrame, earlier: pd.DataFrame) -> Matched:
    """Pair our factors with `earlier` ones of their kind, one to one, so that the squared cosines sum to the most."""
    alike = cosines(loadings.loc[earlier.index].to_numpy(), earlier.to_numpy())
    kinds, their_kinds = (np.array([name[0] for name in table], "U1") for table in (loadings, earlier))
    alike *= (kinds[:, None] == their_kinds) & (np.abs(alike) > ALIKE)
    pairs = {k: j for k, j in zip(*linear_sum_assignment(np.square(alike), maximize=True), strict=True) if alike[k, j]}

    last = {kind: max((int(name[1:]) for name in earlier if name[0] == kind), default=0) for kind in "GL"}
    names = []
    for k, kind in enumerate(kinds.tolist()):
        if k in pairs:
            names.append(earlier.columns[pairs[k]])
        else:
            last[kind] += 1
            names.append(f"{kind}{last[kind]}")
    signs = np.array([np.sign(alike[k, pairs[k]]) if k in pairs else 1 for k in range(len(names))])
    appeared = tuple(name for name in names if name not in earlier)
    went = tuple(name for name in earlier if name not in names and earlier[name].any())
    retired = tuple(name for kind, number in last.items() if number and (name := f"{kind}{number}") not in names)
    return Matched(names, signs, appeared, went, retired)


def with_retired(loadings: pd.DataFrame) -> pd.DataFrame:
    """With a column of zeros for each kind's highest name, if that has gone. New factors are numbered above it."""
    return loadings.assign(**dict.fromkeys(loadings.attrs.get("retired", ()), 0.0))


def earlier_loadings(like: object, assets: pd.Index) -> pd.DataFrame:
    """Those of an earlier result, for the `assets` that it has, which must be half of them."""
    earlier = getattr(like, "loadings", like)
    if not (
        isinstance(earlier, pd.DataFrame)
        and earlier.columns.is_unique
        and all(re.fullmatch(r"[GL]\d{1,9}", str(name)) for name in earlier)
        and np.isfinite(earlier.apply(pd.to_numeric, errors="coerce").to_numpy(float)).all()
    ):
        raise OptionError(
            "like takes an earlier result of explain, its table of loadings, or the file that --loadings wrote: "
            "a row for each asset, and a column of numbers for each of G1, G2, …, L1, L2, …"
        )
    places = Symbols(assets).places(earlier.index)
    if (n_shared := len(set(places) - {-1})) < max(len(assets) / 2, 2):
        raise DataError(
            f"The earlier loadings ({some(earlier.index, 3)}) have only {n_shared} of these {len(assets)} assets "
            f"({some(assets, 3)}). Give those of the same market, or leave out --like (option like)."
        )
    return with_retired(earlier)[places >= 0].set_axis(assets[places[places >= 0]]).astype(float)
