"""What the cells of a matrix may say."""

import math
import re

import numpy as np

from probeselect.model.bits import Array

# EMPTY, DASH and MARK take their meaning from the rest of the matrix: see `Grid`.
CLEAR, BINDS, UNSURE, EMPTY, DASH, MARK, BAD = range(7)
_WORDS = {
    CLEAR: "0 false f no n absent neg negative falsch faux falso onwaar \u2717 \u2718",
    BINDS: "1 true t yes y + present pos positive wahr vrai verdadero vero waar \u2713 \u2714",
    UNSURE: "na nan n/a #n/a <na> ? nd n.d. null none unknown unsure .",
    DASH: "- \u2212 \u2013 \u2014",
    MARK: "x \u00d7",
}
_CODES = {"": EMPTY} | {word: code for code, words in _WORDS.items() for word in words.split()}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MOST_REMEMBERED = 1 << 16


def number(text: str) -> float | None:
    """With a decimal point or comma. None if it is no number."""
    try:
        value = float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return None
    return None if math.isnan(value) or "_" in text else value


def is_value(text: str) -> bool:
    return _bare(text) in _CODES or number(text) is not None


def cell_code(text: str, threshold: float | None) -> int:
    text = _bare(text)
    if (value := number(text)) is None:
        return _CODES.get(text, BAD)
    if threshold is None:
        return BINDS if value == 1 else CLEAR if value == 0 else BAD
    if _GROUPED.fullmatch(text) and (value >= threshold) != (value * 1000 >= threshold):
        return BAD  # 1,234 may be a thousand or about one, and here it matters
    return BINDS if value >= threshold else CLEAR


def number_codes(values: Array, threshold: float | None) -> Array:
    """`cell_code` for an array of numbers."""
    if values.dtype == bool:
        return values.astype(np.uint8)
    if threshold is None:
        codes = (values == 1).astype(np.uint8)
        codes[(values != 0) & (values != 1)] = BAD
    else:
        codes = (values >= threshold).astype(np.uint8)
    codes[values != values] = UNSURE
    return codes


def complaint(text: str, threshold: float | None) -> str:
    """Why a cell is `BAD`, and what to do, to follow the cell in a message."""
    if number(text) is None:
        expected = "0 or 1" if threshold is None else "a number"
        return f"is not {expected}. Write NA if it is unknown, and remove any annotation columns."
    if threshold is None:
        return "is not 0 or 1. For intensities or counts, set --threshold."
    return "may have a decimal comma or a thousands separator. Save numbers as 1.234 or 1234."


class Coder(dict[str, int]):
    """Codes a row at a time, working out each distinct spelling once."""

    def __init__(self, threshold: float | None, decimal_comma: bool = False) -> None:
        self.threshold, self._decimal_comma = threshold, decimal_comma
        self._by_letter = bytes(self[chr(letter)] for letter in range(256))

    def __missing__(self, text: str) -> int:
        code = cell_code(text.replace(",", ".") if self._decimal_comma else text, self.threshold)
        if len(self) < _MOST_REMEMBERED:
            self[text] = code
        return code

    def row(self, cells: list[str]) -> bytes:
        letters = "".join(cells)
        if len(letters) == len(cells) and letters.isascii() and all(cells):
            return letters.encode().translate(self._by_letter)
        if self.threshold is not None and "_" not in letters:
            try:
                return number_codes(np.array(cells, float), self.threshold).tobytes()
            except ValueError:
                pass
        return bytes(map(self.__getitem__, cells))


def _bare(text: str) -> str:
    return text.strip().removeprefix("'").lower()
