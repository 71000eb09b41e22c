"""A statistic against its threshold: what each step of the count decides by, and what the result then shows."""

from dataclasses import dataclass

#: Both stages look for factors that move more than this share of the assets, whatever τ is. τ sorts what they find.
GROUP_SHARE = 0.2
#: A statistic within this share of its threshold is in doubt. Leaving out 5% of the assets seldom moves one further.
DOUBT = 0.2


@dataclass(frozen=True)
class Evidence:
    statistic: float
    threshold: float
    #: The verdict in words, if the statistic is above the threshold and if it is not.
    reasons: tuple[str, str]
    #: What counts as near, where that is no share of the threshold.
    doubt: float | None = None
    p_value: float | None = None

    @property
    def reason(self) -> str:
        if_above, if_not = self.reasons
        return if_above if self.margin() > 0 else if_not

    def margin(self) -> float:
        """Above 0 it passes. Between −1 and 1 it is in doubt, and widens the range."""
        return (self.statistic - self.threshold) / (self.doubt or DOUBT * self.threshold)
