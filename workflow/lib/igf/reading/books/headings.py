"""What the heading of a book's column of numbers says that it holds."""

import re
from enum import Enum


class Role(Enum):
    WEIGHT = "weight"
    VALUE = "value"
    QUANTITY = "quantity"
    PRICE = "price"
    MULTIPLIER = "multiplier"
    BENCHMARK = "benchmark's"
    #: A weight or a value, but not today's of this book: a target, an active weight or last month's.
    OTHER = "other"
    #: A change, a gain, a cost or the like.
    NEVER = "never"
    UNKNOWN = "unknown"


def _words(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(words.split())})\b".replace("_", " "))


CURRENCIES = "usd|eur|gbp|chf|jpy|cad|aud|hkd|sek|nok|dkk|cny|inr"
GAIN_OR_COST = _words(
    r"changes? chg chng gains? loss(es)? p_l pl pnl g_l profits? returns? ret perf\w* costs? basis paid invested ytd "
    r"mtd purchase buy entry (un)?reali[sz]ed \w*änderung gewinn\w* verlust\w* einstand\w* kauf\w* rendite variation"
)
_STATISTIC = _words(
    r"avg average yield div\w* income coupon fees? expenses? tax\w* accrued contrib\w* beta vol(atility)? margin "
    r"outstanding float cap(itali[sz]ation)? rate fx score rank rating (?<!hedge_)ratio date year id no number cusip "
    r"sedol isin (book|par|face)_value"
)
_BENCHMARK = _words(r"bench\w* bmk? index referenz\w*")
_OTHER = _words(
    r"active relative diff\w* drift over under target model prev\w* prior old start\w* opening min max local"
)
_WEIGHT = _words(r"weight(s|ing|age)? wg?ht wgt wt \w*gewicht\w* poids pond[ée]ra\w* peso alloc\w* anteil fraction")
PERCENT = re.compile(r"%|\b(percent(age)?|pct|prozent)\b")
_WHOLE = _words(r"account acct fund portfolio port nav assets total net holdings? value val mv equity book depot")
_VALUE = _words(r"values? val mv mktval valuation \w*wert valeur valor amount betrag exposure notional worth balance")
_QUANTITY = _words(r"quantity qty shares units lots contracts volume nominal stück\w* anzahl menge quantité cantidad")
#: These are share counts if they are whole numbers.
_MAYBE_QUANTITY = _words(r"positions? pos holdings? held share")
_PRICE = _words(r"price last ltp close mark px kurs preis cours precio")
#: Of two columns with one role, one with such a word is the book's.
OWN = _words(r"portfolio port fund account acct current cur actual market mkt net base total holdings? positions?")


def spelt(heading: str) -> str:
    """In lower-case words: MarketValue, market_value and Market-Value all give "market value"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading).lower().replace("%", " % ")
    return " ".join(re.sub(r"[^\w%]|_", " ", parted).split())


def is_benchmark(title: str) -> bool:
    return bool(_BENCHMARK.search(spelt(title)))


def role_of(heading: str, is_whole: bool) -> Role:
    """`is_whole` says whether the column has whole numbers only, and not just the ±1 of long and short."""
    words = spelt(heading)
    is_weight = _WEIGHT.search(words)
    is_percent = PERCENT.search(words)
    if _QUANTITY.search(words) and not (is_weight or is_percent or _VALUE.search(words) or _PRICE.search(words)):
        return Role.NEVER if "outstanding" in words else Role.QUANTITY
    if GAIN_OR_COST.search(words) or _STATISTIC.search(re.sub(r"\b(cap|vol\w*|beta) (?=weight)", "", words)):
        return Role.NEVER
    if is_benchmark(heading):
        return Role.BENCHMARK
    if _OTHER.search(words):
        return Role.OTHER
    if is_weight or (is_percent and (_WHOLE.search(words) or not PERCENT.sub("", words).strip())):
        return Role.WEIGHT
    if is_percent:
        return Role.UNKNOWN
    if _VALUE.search(words):
        return Role.PRICE if re.search(r"\bper\b", words) else Role.VALUE
    if _PRICE.search(words):
        return Role.PRICE
    if words in ("mult", "multiplier"):
        return Role.MULTIPLIER
    return Role.QUANTITY if is_whole and _MAYBE_QUANTITY.search(words) else Role.UNKNOWN
