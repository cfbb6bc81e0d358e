"""Reads a mechanism's text piece by piece, and says on which line it goes wrong."""

import re
from bisect import bisect_left
from functools import lru_cache
from typing import NoReturn

from rtm.core.errors import InputError

NAME = r"[A-Za-z][A-Za-z0-9_]*"
NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_SPACE = re.compile(r"\s*")


def blank(pattern: str, text: str) -> str:
    """The text with every match turned into spaces, so that all else keeps its line."""
    return re.sub(pattern, lambda match: re.sub(r"[^\n]", " ", match[0]), text)


def to_number(text: str) -> float:
    """A number, which may have Fortran's D exponent."""
    return float(text.lower().replace("d", "e"))


@lru_cache(maxsize=4)
def _line_ends(text: str) -> list[int]:
    return [match.start() for match in re.finditer("\n", text)]


class Scanner:
    """A position in text[start:end]. White space between pieces is skipped."""

    def __init__(self, source: str, text: str, start: int = 0, end: int | None = None) -> None:
        self.source = source
        self.text = text
        self.end = len(text) if end is None else end
        self._move_to(start)

    def _move_to(self, position: int) -> None:
        space = _SPACE.match(self.text, position, self.end)
        self.taken_until = position
        self.position = space.end() if space else position

    @property
    def finished(self) -> bool:
        return self.position >= self.end

    def peek(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern).match(self.text, self.position, self.end)

    def take(self, pattern: str) -> str:
        """The next piece if it matches, or else an empty string."""
        match = self.peek(pattern)
        if match is None:
            return ""
        self._move_to(match.end())
        return match[0]

    def expect(self, pattern: str, what: str) -> str:
        if piece := self.take(pattern):
            return piece
        rest = self.text[self.position : self.end].split("\n")[0].strip()
        found = repr(rest[:30]) if rest else "nothing more"
        # What is missing after a piece is missing on that piece's line, unless a new statement starts.
        starts_statement = rest and self.text[self.taken_until - 1 : self.taken_until] == ";"
        if starts_statement or self._line(self.position) == self._line(self.taken_until):
            self.fail(f"expected {what}, but found {found}.")
        later = f" on line {self._line(self.position)}" if rest else ""
        self.fail(f"expected {what}, but found {found}{later}.", self.taken_until)

    def expect_end(self) -> None:
        if not self.finished:
            self.expect(r"(?!)", "an operator, or the end")

    def number(self) -> float:
        sign = -1.0 if self.take(r"[-+]") == "-" else 1.0
        return sign * to_number(self.expect(NUMBER, "a number"))

    def _line(self, position: int) -> int:
        return bisect_left(_line_ends(self.text), position) + 1

    def where(self, position: int | None = None) -> str:
        if "\n" not in self.text:
            return self.source
        return f"{self.source}, line {self._line(self.position if position is None else position)}"

    def fail(self, message: str, position: int | None = None) -> NoReturn:
        raise InputError(f"{self.where(position)}: {message}")
