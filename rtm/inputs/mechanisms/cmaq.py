"""Reads CMAQ's mech.def, in the format of its CHEMMECH documentation."""

import re
from collections.abc import Callable
from pathlib import Path

from rtm.core.constants import BOLTZMANN
from rtm.core.errors import InputError
from rtm.core.expression import AIR, WATER
from rtm.core.text import read_text
from rtm.inputs.mechanisms.listing import Listing
from rtm.inputs.mechanisms.parser import parse_side
from rtm.inputs.mechanisms.rates import Factor, M, Rate, RateError, T, arrhenius, falloff_troe, saturating
from rtm.inputs.mechanisms.scanner import NUMBER, Scanner, blank, to_number

REACTIONS_BLOCK = r"(?im)^[ \t]*RE\s*AC[A-Z]*\s*\[\s*(CM|PP)[A-Z]*\s*\]\s*="
_SPECIES = r"[A-Za-z][A-Za-z0-9_:]*"
_CONSTANT_SPECIES = (AIR, WATER, "O2", "N2", "H2", "CH4")
_END = r"(?:END|end)(?:\s*(?:MECH|mech|SPECIAL|special|ELIMINATE|eliminate|CONSTANTS|constants))?\b"
_ATMOSPHERES = M * T * (1e6 * BOLTZMANN / 101325)

# A rate may name a reaction further down, so it is worked out once all have been read.
Pending = Callable[[], Rate]


def read_cmaq(path: Path) -> Listing:
    text = read_text(path)
    text = blank(r"(?m)^[ \t]*!.*|\{[^{}\n]*\}|\([^()\n]*\)", text)
    # Fortran comments, as in the revision header, but not a wrapped line that starts with gas C.
    text = blank(r"(?m)^C(?:[ \t]+(?![+=#;]|%\s*[123H]\s*#)\S.*)?$", text)
    return _Reader(path, text).read()


class _Reader:
    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.scanner = Scanner(str(path), text)
        self.listing = Listing(path.name)
        self.rates: dict[str, Pending] = {}
        self.operators: dict[str, Pending] = {}
        self.eliminated: set[str] = set()
        self.written: list[tuple[str, str, dict[str, float], dict[str, float], Pending]] = []
        self.left_out: list[str] = []

    def read(self) -> Listing:
        scanner = self.scanner
        if not scanner.peek(r"(?i)SPECIAL\b|ELIMINATE\b|RE\s*AC[A-Z]*\s*\["):
            self.listing.name = scanner.expect(_SPECIES, "the mechanism's name")
        while not scanner.finished:
            if units := scanner.peek(REACTIONS_BLOCK.replace("^", "")):
                if units[1].upper() == "PP":
                    scanner.fail("rates in ppm and minutes are not read. Give REACTIONS[CM].")
                scanner.take(re.escape(units[0]))
                self._block(self._reaction)
            elif scanner.take(r"(?i)SPECIAL\s*="):
                self._block(self._operator)
            elif scanner.take(r"(?i)ELIMINATE\s*="):
                self._block(self._eliminate)
            else:
                scanner.expect(r"(?i)CONSTANTS", "REACTIONS[CM] =, SPECIAL, ELIMINATE or CONSTANTS")
                self._block(self._constant)
        for label, where, left, right, rate in self.written:
            try:
                self.listing.add(label, where, left, right, rate())
            except RecursionError:
                raise InputError(f"{where}: this rate is defined by itself.") from None
            except RateError as error:
                raise InputError(f"{where}: {error}") from None
        if self.left_out:
            self.listing.warnings.append(
                f"{self.path}: CMAQ computes the rates of {', '.join(self.left_out)} in its aerosol "
                "and marine code, so they are zero here. N2O5 hydrolyses on rtm's own particles."
            )
        self._read_species_table()
        return self.listing

    def _block(self, read_entry: Callable[[], None]) -> None:
        while not self.scanner.take(_END):
            if self.scanner.finished:
                self.scanner.expect(_END, "END")
            read_entry()

    def _label(self) -> str:
        return re.sub(r"[\s<>]", "", self.scanner.expect(r"<[^<>;]+>", "a <label>"))

    def _species(self, name: str) -> str:
        if name in _CONSTANT_SPECIES:
            self.listing.fixed.setdefault(name, None)
        elif name not in self.eliminated:
            self.listing.gases.setdefault(name, {})
        return name

    def _eliminate(self) -> None:
        self.eliminated.add(self.scanner.expect(_SPECIES, "a species"))
        self.scanner.expect(";", "';'")

    def _constant(self) -> None:
        self.scanner.take(r"<[^<>]*>")
        name = self.scanner.expect(r"ATM_(AIR|H2|N2|O2|CH4)\b", "ATM_AIR, _H2, _N2, _O2 or _CH4")
        self.scanner.expect("=", "'='")
        ppm = self.scanner.number()
        if name != "ATM_AIR":
            self.listing.fixed[name.removeprefix("ATM_")] = ppm * 1e-6

    def _reaction(self) -> None:
        scanner = self.scanner
        where = scanner.where()
        label = self._label() if scanner.peek("<") else f"#{len(self.written) + 1}"
        if label in self.rates:
            raise InputError(f"{where}: the label <{label}> is used twice.")
        left = parse_side(scanner, self._species, _SPECIES)
        scanner.expect("=", "'+' or '='")
        right = parse_side(scanner, self._species, _SPECIES)
        if eliminated := self.eliminated & set(left):
            raise InputError(f"{where}: {min(eliminated)} is eliminated, so it cannot react.")
        right = {name: amount for name, amount in right.items() if name not in self.eliminated}
        form = scanner.take(r"%\s*[123H]")[-1:]
        scanner.expect("#", "'+', or '#' and the rate")
        self.rates[label] = self._rate(label, form)
        scanner.expect(";", "';'")
        self.written.append((label, where, left, right, self.rates[label]))

    def _reference(self, table: dict[str, Pending], name: str, position: int) -> Pending:
        return lambda: (
            table[name]() if name in table else self.scanner.fail(f"{name} is not defined.", position)
        )

    def _arrhenius(self) -> Rate:
        """A^B@C, each part of which may be missing."""
        scanner = self.scanner
        a = 1.0 if scanner.peek(r"[/~?*]") else scanner.number()
        a *= to_number("1e" + (scanner.take(r"(?<=[\d.])[-+]\d+") or "0"))  # Fortran reads 6.3-11 as 6.3E-11
        power = scanner.number() if scanner.take(r"\^") else 0.0
        return arrhenius(a, scanner.number() if scanner.take("@") else 0.0, power)

    def _rate(self, label: str, form: str) -> Pending:
        scanner = self.scanner
        start = scanner.position
        parts = [self._arrhenius()]
        if scanner.take(r"\*\s*K"):
            other = self._reference(self.rates, self._label(), start)
            return lambda: parts[0] * other()
        if scanner.take(r"\*\s*E"):  # the reverse of a reaction with this equilibrium constant
            forward = self._reference(self.rates, self._label(), start)
            return lambda: forward() / parts[0]
        if scanner.take(r"\?"):
            operator = self._reference(self.operators, scanner.expect(_SPECIES, "a name"), start)
            return lambda: parts[0] * operator()
        while scanner.take("&"):
            parts.append(self._arrhenius())
        if form == "H" or scanner.take(r"~\s*<[^<>;]+>"):
            self.left_out.append(label)
            rate = Rate.of(0.0)
        elif scanner.take("/"):
            rate = parts[0] * Rate.of(Factor(self._label(), is_light=True))
        else:
            rate = _thermal(form, parts) or scanner.fail(
                f"this form of rate cannot have {len(parts)} parts.", start
            )
        return lambda: rate

    def _operator(self) -> None:
        """NAME = 0.3*K<R1>*C<X> + OTHER;"""
        name = self.scanner.expect(_SPECIES, "an operator's name")
        self.scanner.expect("=", "'='")
        terms = [self._operator_term(self.scanner.take(r"[-+]"))]
        while sign := self.scanner.take(r"[-+]"):
            terms.append(self._operator_term(sign))
        self.scanner.expect(";", "';'")
        self.operators[name] = lambda: sum((term() for term in terms[1:]), terms[0]())

    def _operator_term(self, sign: str) -> Pending:
        scanner = self.scanner
        known = Rate.of(-1.0 if sign == "-" else 1.0)
        pending: list[Pending] = []
        while True:
            start = scanner.position
            if scanner.peek(NUMBER):
                known *= scanner.number()
            elif scanner.take(r"C\s*(?=<)"):
                known *= Rate.of(Factor(self._species(self._label()), is_light=False))
            elif scanner.take(r"K\s*(?=<)"):
                pending.append(self._reference(self.rates, self._label(), start))
            else:
                name = scanner.expect(_SPECIES, "a number, K<label>, C<species> or an operator")
                pending.append(self._reference(self.operators, name, start))
            if not scanner.take(r"\*"):
                break

        def product() -> Rate:
            rate = known
            for factor in pending:
                rate *= factor()
            return rate

        return product

    def _read_species_table(self) -> None:
        """Take molar masses from the GC_*.csv or GC_*.nml that CMAQ keeps beside the listing."""
        tables = sorted(self.path.parent.glob("GC_*.csv")) or sorted(self.path.parent.glob("GC_*.nml"))
        if len(tables) != 1:
            return
        for line in read_text(tables[0]).splitlines():
            cells = re.findall(r"[^\s,:'\"]+", line)
            if len(cells) > 1 and cells[0] in self.listing.gases and re.fullmatch(NUMBER, cells[1]):
                self.listing.gases[cells[0]]["molar_mass"] = to_number(cells[1]) * 1e-3


def _thermal(form: str, parts: list[Rate]) -> Rate | None:
    match form, parts:
        case "", [k]:
            return k
        case "", [low, high]:
            return falloff_troe(low, high, 0.6)
        case "", [low, high, broadening]:
            return falloff_troe(low, high, broadening)
        case "", [low, high, broadening, width]:
            return falloff_troe(low, high, broadening, width)
        case "1", [k]:
            return k * (1.0 + 0.6 * _ATMOSPHERES)
        case "2", [k0, k2, k3]:
            return k0 + saturating(k3, k2)
        case "3", [k1, k2]:
            return k1 + k2 * M
        case "3", [k1, k2, k3]:
            return k1 + k2 * M + k3
    return None
