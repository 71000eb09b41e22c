"""Panels with a known number of global factors on which to stress the estimators. These are ours, not the paper's."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from igf.core.linalg import Array
from igf.studies.scenarios import random_markets, real, simulated
from igf.studies.scenarios.changing import changing_market
from igf.studies.scenarios.random_markets import random_market
from igf.studies.scenarios.real import Window
from igf.studies.scenarios.simulated import MODEL, SHAPE, Rng, with_groups

SIZE = f"p = {SHAPE[1]}, n = {SHAPE[0]}"


@dataclass(frozen=True)
class Scenario:
    title: str
    #: None where each draw has its own, which `make` then gives beside the returns.
    n_factors: int | None
    #: From a generator, and before that a window of real returns if it `needs` "prices", or those with "sectors".
    make: Callable[..., Any]
    needs: str = ""
    #: For robust-igf, if not its default.
    options: dict[str, float] = field(default_factory=dict)

    def can_draw(self, windows: list[Window]) -> bool:
        return not self.needs or (bool(windows) and (self.needs == "prices" or windows[0].sectors is not None))

    def draw(self, rng: Rng, windows: list[Window]) -> tuple[Array, int]:
        """The returns, and their number of global factors."""
        made = self.make(windows[rng.integers(len(windows))].moving(), rng) if self.needs else self.make(rng)
        return made if self.n_factors is None else (made, self.n_factors)


#: Noise that is independent across assets and days.
PLAIN = {
    "noise": Scenario("noise", 0, lambda rng: rng.standard_normal(SHAPE)),
    "one_factor": Scenario("one factor", 1, lambda rng: replace(MODEL, n_factors=1).sample(*SHAPE, rng)),
    "paper": Scenario("paper", 4, lambda rng: MODEL.sample(*SHAPE, rng)),
    "heavy_tails": Scenario("heavy tails", 4, simulated.heavy_tails),
    "volatility_clustering": Scenario("volatility clustering", 4, simulated.volatility_clustering),
    "unequal_noise": Scenario("unequal noise", 4, simulated.unequal_noise),
    "real_no_factor": Scenario("real, no factor", 0, partial(real.flipped, n_kept=0), "prices"),
    "real_market_only": Scenario("real, market only", 1, partial(real.flipped, n_kept=1), "prices"),
}
#: Local factors beside the global ones.
GROUPED = {
    "groups": Scenario("10 groups", 1, partial(with_groups, simulated.ten_groups, 0)),
    "groups_more": Scenario("10 groups, 3 more", 4, partial(with_groups, simulated.ten_groups, 3)),
    "covering": Scenario("covering groups", 1, partial(with_groups, simulated.covering_groups, 0)),
    "covering_more": Scenario("covering groups, 3 more", 4, partial(with_groups, simulated.covering_groups, 3)),
    "small_groups": Scenario("30 small groups", 4, partial(with_groups, simulated.small_groups, 3)),
    "overlapping": Scenario("overlapping groups", 4, simulated.overlapping_and_volatile),
    "real_sectors": Scenario("real, sectors only", 1, partial(real.sectors_only, n_planted=0), "sectors"),
    "real_sectors_more": Scenario("real sectors, 3 more", 4, partial(real.sectors_only, n_planted=3), "sectors"),
    "crossed": Scenario("crossed groups", 4, partial(with_groups, simulated.crossed_groups, 3)),
    "nested": Scenario("nested groups", 4, partial(with_groups, simulated.nested_groups, 3)),
    "grid": Scenario("countries by sectors", 1, simulated.grid),
    "regions": Scenario("regions", None, simulated.regions),
    "wide": Scenario("groups, 250 days", 4, partial(with_groups, simulated.ten_groups, 3, n_days=250)),
}
#: Serial correlation, and few assets.
AWKWARD = {
    "serial": Scenario("AR(1) noise", 1, simulated.serial_noise),
    "stale": Scenario("stale prices", 1, simulated.stale_prices),
    **{f"assets_{p}": Scenario(f"{p} assets", 1, partial(simulated.market, 500, p)) for p in (12, 20, 49)},
}
#: A method that cannot take gaps sees zero returns in them.
WITH_GAPS = {
    "missing": Scenario("groups, 30% missing", 4, simulated.late_and_delisted),
    "calendars": Scenario("groups, two calendars", 4, simulated.two_calendars),
}
#: Local and global factors that are hard to tell apart, because one kind is near the noise edge.
NEAR_THE_EDGE = {
    "weak_groups": Scenario("weak groups", 1, partial(with_groups, simulated.weak_groups, 0)),
    "paper_groups": Scenario("paper, 10 groups", 4, simulated.paper_with_groups),
}
#: Few days, large groups, and noise that neighbours share with no group to hold it.
UNUSUAL = {
    "few_days": Scenario("wide", 3, simulated.wide),
    "monthly": Scenario("monthly", 2, simulated.monthly),
    "thirds": Scenario("thirds", 1, simulated.thirds, options={"tau": 0.4}),
    "neighbours": Scenario("neighbours", 3, simulated.neighbours),
}
#: The model does not describe these. The count may be wrong, but then its range must hold the truth, or it must warn.
MISLEADING = {
    "momentum": Scenario("momentum", 2, simulated.momentum),
    "weekly": Scenario("30% priced weekly", 1, simulated.priced_weekly),
    "skewed": Scenario("noise of skewness 6", 0, simulated.skewed_noise),
}
_DESIGNS = {"serial": (0.7, 0), "beside": (0, 0.5), "both": (0.5, 0.2)}
TEXTBOOK = {
    f"textbook_{name}": Scenario(
        f"textbook, ρ = {rho}, β = {beta}", 3, partial(simulated.textbook, 200, 200, rho, beta)
    )
    for name, (rho, beta) in _DESIGNS.items()
}


def _larger_textbook(rng: Rng) -> Array:
    n_days, n_assets = rng.integers(200, 401, 2).tolist()
    return simulated.textbook(n_days, n_assets, *list(_DESIGNS.values())[rng.integers(len(_DESIGNS))], rng)


TEXTBOOK["textbook_larger"] = Scenario("textbook, larger", 3, _larger_textbook)


def _random(strengths: tuple[float, float] | None, rng: Rng) -> tuple[Array, int]:
    market = random_market(rng, strengths=strengths)
    return market.returns, market.n_global


RANDOM = Scenario("random markets", None, partial(_random, None))
CHANGING = Scenario("changing markets", None, changing_market)
#: Markets drawn at random. The weak ones have further global factors of these multiples of the BBP threshold.
DRAWN = {
    "changing": CHANGING,
    "random": RANDOM,
    "mixed_strengths": Scenario("random, strengths 1.5 to 15", None, partial(_random, (1.5, 15))),
    "weak_strengths": Scenario("random, strengths 1.5 to 4", None, partial(_random, (1.5, 4))),
}
#: Random markets too, each with one trait.
LOOKALIKES = {
    "twins": Scenario("twin share classes", None, random_markets.twins),
    "close_pairs": Scenario("close pairs", None, random_markets.close_pairs),
    "sub_industries": Scenario("sub-industries", None, random_markets.sub_industries),
    "short_and_wide": Scenario("short and wide", None, random_markets.short_and_wide),
}
SCENARIOS = DRAWN | LOOKALIKES | TEXTBOOK | PLAIN | GROUPED | AWKWARD | WITH_GAPS | NEAR_THE_EDGE | UNUSUAL | MISLEADING


def draws_of(name: str, n_draws: int) -> int:
    """In the plain scenarios the methods are close, so those get `n_draws`, and the others a quarter.

    Markets drawn at random stand for all that no scenario lists, and get more.
    """
    shares = dict.fromkeys(PLAIN, 1.0) | dict.fromkeys(DRAWN | LOOKALIKES, 0.5) | {"changing": 1, "random": 1.5}
    return math.ceil(n_draws * shares.get(name, 0.25))


def at_strength(strength: float) -> Scenario:
    """The paper's model, with its weak factors at `strength` times the BBP threshold."""
    as_in_paper = SHAPE[1] / MODEL.critical_p_at_fixed_q(SHAPE[1] / SHAPE[0])
    model = replace(MODEL, loading_variance=MODEL.loading_variance * strength / as_in_paper)
    return Scenario(f"{strength:g}", model.n_factors, lambda rng: model.sample(*SHAPE, rng))
