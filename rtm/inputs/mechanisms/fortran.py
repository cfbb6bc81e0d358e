"""Rate functions that a KPP file defines in Fortran, as WRF-Chem's do. They are parsed, never run."""

import copy
import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from rtm.core.expression import evaluate, variables_of
from rtm.inputs.mechanisms.parser import Vocabulary, parse_rate
from rtm.inputs.mechanisms.rates import TRIAL_AIR, Rate, RateError
from rtm.inputs.mechanisms.scanner import NAME, Scanner, blank

COMMENT = r"![^\n]*"
MOST_CALLS = 100  # of the file's functions, from within one of them
_HEAD = re.compile(rf"(?i)\bFUNCTION\s+({NAME})\s*\(([^()]*)\)(?:[ \t]*RESULT\s*\(\s*({NAME})\s*\))?")
_END = re.compile(r"(?im)^[ \t]*END[ \t]*(?:FUNCTION\b.*)?$")
_STATEMENT = re.compile(r"(?:&\s*|[^\n;])+")
_TYPES = r"(?i)(REAL|INTEGER|DOUBLE\s+PRECISION|KPP_REAL|IMPLICIT|INTRINSIC|USE)\b"
_COMPARISONS = {">": np.greater, ">=": np.greater_equal, "<": np.less, "<=": np.less_equal}
_COMPARISONS |= {".GT.": np.greater, ".GE.": np.greater_equal, ".LT.": np.less, ".LE.": np.less_equal}


class Functions:
    """`vocabulary` gives the names that the file's rates can use, these functions among them."""

    def __init__(self, vocabulary: Callable[[], Vocabulary]) -> None:
        self._vocabulary = vocabulary
        self._depth = self._calls = 0

    def defined_in(self, source: str, code: str) -> dict[str, Callable[..., Rate]]:
        """By upper-case name. `code` has no comments. A function's body is read when a rate calls it."""
        text, found = code.replace("&", " "), {}
        for head in _HEAD.finditer(text):
            end = _END.search(text, head.end())
            statements = _STATEMENT.finditer(code, head.end(), end.start() if end else len(code))
            body = [Scanner(source, text, *statement.span()) for statement in statements]
            found[head[1].upper()] = self._law(head[1], re.findall(NAME, head[2]), head[3] or head[1], body)
        return found

    def _law(self, name: str, arguments: list[str], result: str, body: list[Scanner]) -> Callable[..., Rate]:
        def call(*given: Rate) -> Rate:
            if len(given) != len(arguments):
                raise RateError(f"{name} takes ({', '.join(arguments)}), but is given {len(given)} values.")
            self._calls = self._calls + 1 if self._depth else 0
            if self._calls > MOST_CALLS:
                raise RateError(f"{name} calls itself, or too many other functions.")
            values = dict(zip(map(str.upper, arguments), given, strict=True))
            outer = self._vocabulary()
            inner = replace(outer, variable=lambda key: values.get(key.upper()) or outer.variable(key))
            self._depth += 1
            try:
                for statement in _on_the_path_taken(body, inner):
                    _assign(statement, inner, values, name)
            finally:
                self._depth -= 1
            if result.upper() not in values:
                raise RateError(f"the function {name} sets no result.")
            return values[result.upper()]

        return call


def without_comments(text: str, start: int, end: int) -> str:
    """text[start:end], on the lines that it has in the text."""
    return "\n" * text.count("\n", 0, start) + blank(COMMENT, text[start:end])


def _on_the_path_taken(body: list[Scanner], vocabulary: Vocabulary) -> Iterator[Scanner]:
    taken: list[bool] = []  # for each open IF, whether the statements are in the branch that applies
    for statement in map(copy.copy, body):
        if taken and statement.take(r"(?i)END\s*IF\b"):
            taken.pop()
        elif taken and statement.take(r"(?i)ELSE\s*\Z"):
            taken[-1] = not taken[-1]
        elif statement.peek(r"(?is)IF\s*\(.*\bTHEN\s*\Z"):
            taken.append(all(taken) and _holds(statement, vocabulary))
        elif statement.peek(r"(?i)ELSE\s*IF\b"):
            statement.fail("ELSE IF is not read. Write this rate with MIN and MAX.")
        elif all(taken) and not statement.finished:
            if statement.peek(r"(?i)RETURN\s*\Z"):
                return
            yield statement


def _holds(statement: Scanner, vocabulary: Vocabulary) -> bool:
    """A condition must come out the same in all air, as does a guard against dividing by zero."""
    statement.take(r"(?i)IF\s*\(")
    left = parse_rate(statement, vocabulary)
    compare = _COMPARISONS[statement.expect(r"(?i)[<>]=?|\.[GL][TE]\.", "a comparison").upper()]
    difference = (left - parse_rate(statement, vocabulary)).expression
    statement.expect(r"(?i)\)\s*THEN", "')' and THEN")
    if variables_of(difference) <= TRIAL_AIR.keys():
        outcomes = np.ravel(compare(evaluate(difference, TRIAL_AIR), 0))
        if outcomes.all() or not outcomes.any():
            return bool(outcomes[0])
    statement.fail("this branch depends on the air. Write the rate with MIN and MAX.")


def _assign(statement: Scanner, vocabulary: Vocabulary, values: dict[str, Rate], function: str) -> None:
    if statement.peek(_TYPES):
        if not statement.take(r"[^:]*::(?=[^=]*=)"):
            return  # a declaration without a value
    elif not statement.take(r"(?i)PARAMETER\s*\(") and not statement.peek(rf"{NAME}\s*="):
        statement.fail(f"the function {function} has more than plain assignments. Write its rate out.")
    while True:
        name = statement.expect(NAME, "a name")
        if statement.take("="):
            values[name.upper()] = parse_rate(statement, vocabulary)
        if not statement.take(","):
            break
    statement.take(r"\)")
    statement.expect_end()
