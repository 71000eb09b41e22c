"""Binance's klines, which come as a file for each symbol, interval and month or day."""

import re


def without_interval(name: str) -> str:
    """BTCUSDT-1d is BTCUSDT."""
    return re.sub(r"(?<=.)-\d{1,2}(s|m|h|d|w|mo)$", "", name)
