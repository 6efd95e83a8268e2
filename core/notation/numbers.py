"""Numbers as drafters write them: decimals, and inch fractions such as 1 1/4 or 1-1/4."""

from __future__ import annotations

import re

DECIMAL = r"(?:\d{0,9}\.\d{1,12}|\d{1,9})"
# An inch fraction is in lowest terms, and its denominator is a power of two.
FRACTION = (
    r"(?:(?:\d{1,3}(?: +|-))?"
    r"(?:1/2|[13]/4|[1357]/8|1?[13579]/16|[123]?[13579]/32|[1-6]?[13579]/64)(?![\d/]|\.\d))"
)
NUMBER = rf"(?:{FRACTION}|{DECIMAL})"


def value_of(number: str) -> float:
    """The value of a text that matches `NUMBER`."""
    if "/" not in number:
        return float(number)
    *whole, numerator, denominator = map(int, re.findall(r"\d+", number))
    return sum(whole) + numerator / denominator


def rounding_of(number: str) -> float:
    """How far the true value may be from a written number."""
    if "/" in number:
        return 1 / 128  # fractions are written to 1/64
    if "." in number:
        return 0.5 * 10.0 ** -len(number.partition(".")[2])
    return min(0.5, 0.02 * float(number))
