"""Reads KPP's .eqn, .spc, .def and .kpp files, as its manual describes them."""

import copy
import os
import re
from pathlib import Path

from rtm.core.errors import InputError
from rtm.core.expression import AIR, WATER, evaluate
from rtm.core.mechanism import SUN
from rtm.core.text import read_text
from rtm.inputs.mechanisms.fortran import Functions, without_comments
from rtm.inputs.mechanisms.listing import Listing
from rtm.inputs.mechanisms.parser import Vocabulary, parse_rate, parse_side
from rtm.inputs.mechanisms.rates import KPP_LAWS, MATHEMATICS, Factor, M, Rate, T
from rtm.inputs.mechanisms.scanner import NAME, Scanner, blank

# g mol-1 (IUPAC, abridged). Other elements are accepted, but give no molar mass.
_ATOMIC_MASS = {"H": 1.008, "C": 12.011, "N": 14.007, "O": 15.999, "F": 18.998, "S": 32.06}
_ATOMIC_MASS |= {"CL": 35.45, "BR": 79.904, "I": 126.90, "HG": 200.59}
_BUILT_IN_INCLUDES = ("atoms", "atoms.kpp", "atoms_red")
_DUMMIES = ("HV", "PROD")
_AIR_NAMES = ("M", "AIR", "C_M", "NUMDEN", "CAIR")
_INLINE = r"(?is)#INLINE\s+(\w+)(.*?)#ENDINLINE"
_COMMENT = r"\{[^}]*\}|//[^\n]*"
# WRF-Chem computes these from its particles.
_ON_PARTICLES = r"(?i)[^;]*\b(rc_n2o5|rtdat_ae_so2|aer_srf_area|usr\d+a?\s*\(\s*rh)\b[^;]*"
# These steer the code that KPP would generate, and say nothing about the chemistry.
_IGNORED = """ATOMS AUTOREDUCE CHECK CHECKALL DECLARE DOUBLE DRIVER DUMMYINDEX EQNTAGS FAMILIES FLUX
FUNCTION GRAPH HESSIAN INTEGRATOR INTFILE JACOBIAN LANGUAGE LOOKAT LOOKATALL MEX MINVERSION MONITOR
REORDER SPARSEDATA STOCHASTIC STOICMAT TRANSPORT TRANSPORTALL UPPERCASEF90 USE USES WRITE_ATM
WRITE_MAT WRITE_OPT WRITE_SPC WRFCONFORM XGRID YGRID ZGRID"""
_SECTIONS = ("DEFVAR", "DEFRAD", "DEFFIX", "SETVAR", "SETFIX", "INITVALUES", "EQUATIONS")


def read_kpp(path: Path) -> Listing:
    return _Reader(path).read()


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.listing = Listing(path.stem)
        self.seen: set[Path] = set()
        self.sections: dict[str, list[Scanner]] = {name: [] for name in _SECTIONS}
        self.spelling: dict[str, str] = {}  # KPP ignores case
        self.definitions: dict[str, Scanner | Rate | None] = {}  # None: beyond this reader
        self.laws = dict(KPP_LAWS)
        self.functions = Functions(self._vocabulary)
        self.left_out: list[str] = []
        self.is_photolysis = False

    def read(self) -> Listing:
        self._split(self.path)
        if not self.sections["DEFVAR"]:
            self._split(self.path.with_suffix(".spc"))
        if not self.sections["EQUATIONS"] and self.path.suffix.lower() != ".eqn":
            self._split(self.path.with_suffix(".eqn"))
        for name in ("DEFVAR", "DEFRAD", "DEFFIX", "SETVAR", "SETFIX"):
            for scanner in self.sections[name]:
                while not scanner.finished:
                    self._declare(scanner, name)
        self._read_initial_values()
        for scanner in self.sections["EQUATIONS"]:
            while not scanner.finished:
                self._equation(scanner)
        self._settle_variable_water()
        if self.left_out:
            self.listing.warnings.append(
                f"{self.path}: WRF-Chem computes the rates of {', '.join(self.left_out)} from its particles, "
                "so they are zero here. N2O5 hydrolyses on rtm's own particles."
            )
        return self.listing

    def _settle_variable_water(self) -> None:
        """The MCM's exports declare H2O as variable, but use it only in rates, where it is the weather's."""
        name, reactions = self.spelling.get(WATER, ""), self.listing.reactions
        if name not in self.listing.gases:
            return
        if any(name in reaction.reactants for reaction in reactions):
            self.listing.warnings.append(
                f"{self.path}: {name} is a variable species, so as a reactant it is not the air's water vapour, "
                "but only what the case's `initial` gives it. Declare it under #DEFFIX to follow the weather."
            )
        elif not any(name in reaction.products for reaction in reactions):
            del self.listing.gases[name]

    def _split(self, path: Path, section: str = "") -> None:
        """File the pieces of this file, and of those that it includes, under their sections."""
        if path.resolve() in self.seen:
            return
        self.seen.add(path.resolve())
        original = read_text(path)
        for match in re.finditer(f"{_INLINE}|{_COMMENT}", original):
            if (match[1] or "").upper().startswith("F90_"):
                self._inline_fortran(path, original, match)
            elif re.match(r"\{.*;.*\{", match[0], re.DOTALL):
                where = Scanner(str(path), original).where(match.start())
                self.listing.warnings.append(f"{where}: this comment runs into another. Is its '}}' missing?")
        text = blank(f"{_INLINE}|{_COMMENT}", original)
        commands = list(re.finditer(r"#[ \t]*(\w*)", text))
        ends = [command.start() for command in commands] + [len(text)]
        self._file_under(section, Scanner(str(path), text, 0, ends[0]))
        for command, end in zip(commands, ends[1:], strict=True):
            scanner = Scanner(str(path), text, command.end(), end)
            name = command[1].upper()
            if name in ("INCLUDE", "MODEL"):
                self._include(path, scanner, ".def" if name == "MODEL" else "", section)
            elif name in _SECTIONS or name in _IGNORED.split():
                section = name
            elif name == "INLINE":
                scanner.fail("this #INLINE has no #ENDINLINE.", command.start())
            else:
                scanner.fail(f"#{command[1]} is not a KPP command that is read.", command.start())
            self._file_under(section, scanner)

    def _file_under(self, section: str, scanner: Scanner) -> None:
        if section in self.sections:
            self.sections[section].append(scanner)
        elif not section and not scanner.finished:
            scanner.expect("#", "a command such as #EQUATIONS or #DEFVAR")

    def _include(self, path: Path, scanner: Scanner, suffix: str, section: str) -> None:
        start = scanner.position
        included = path.parent / (scanner.expect(r"\S+", "a file's name") + suffix)
        if os.path.isfile(included):
            self._split(included, section)
        elif included.name not in _BUILT_IN_INCLUDES:
            scanner.fail(f"the included file {included} does not exist.", start)

    def _inline_fortran(self, path: Path, original: str, block: re.Match[str]) -> None:
        """Read a rate block, and any module beside the file that it uses, as the MCM's exports do."""
        code = without_comments(original, *block.span(2))
        self.laws |= self.functions.defined_in(str(path), code)
        if block[1].upper() == "F90_RCONST":
            self._note_assignments(path, code)
        if block[1].upper().startswith("F90_RCONST"):
            for module in re.findall(r"(?im)^\s*USE\s+(\w+)", code):
                beside = path.parent / f"{module}.f90"
                if os.path.isfile(beside) and beside.resolve() not in self.seen:
                    self.seen.add(beside.resolve())
                    code = without_comments(text := read_text(beside), 0, len(text))
                    self.laws |= self.functions.defined_in(str(beside), code)
                    self._note_assignments(beside, code)

    def _note_assignments(self, path: Path, code: str) -> None:
        """Keep each `name = expression`, to be parsed if a rate uses it."""
        is_plain = not re.search(r"(?im)^[ \t]*(IF|DO|SELECT|WHERE)\b|\bFUNCTION\b", code)
        text = code.replace("&", " ")
        for line in re.finditer(rf"(?m)(?:^|(?<=[;)]))[ \t]*({NAME})[ \t]*=((?:&\s*|[^\n;])*)", code):
            name = line[1].upper()
            scanner = Scanner(str(path), text, *line.span(2))
            self.definitions[name] = scanner if is_plain and name not in self.definitions else None

    def _declare(self, scanner: Scanner, section: str) -> None:
        if scanner.take(r"(?i)=\s*IGNORE\s*;"):  # the MCM's older exports begin with a species without a name
            return
        start = scanner.position
        name = scanner.expect(NAME, "a species")
        gases, fixed = self.listing.gases, self.listing.fixed
        properties = {}
        if section.startswith("SET"):
            name = self._species(name) or scanner.fail(f"{name} is not declared.", start)
            properties = gases.pop(name, {})
            fixed.pop(name, None)
        elif name.upper() in self.spelling:
            scanner.fail(f"the species {name} is declared twice.", start)
        else:
            scanner.expect("=", "'=' and the species' atoms, or IGNORE")
            atoms = parse_side(scanner, str.upper)
            if atoms and set(atoms) <= set(_ATOMIC_MASS):
                mass = sum(count * _ATOMIC_MASS[atom] for atom, count in atoms.items())
                properties = {"formula_mass": mass * 1e-3}
        scanner.expect(";", "';'")
        key = name.upper()
        if section.endswith("FIX"):
            name = AIR if key in _AIR_NAMES else key if key in (WATER, "O2", "N2") else name
            fixed[name] = None
        elif key not in _DUMMIES:
            gases[name] = properties
        self.spelling[key] = name

    def _read_initial_values(self) -> None:
        """Take the fixed species' mixing ratios. The case gives the other initial values."""
        values: dict[str, float] = {}
        for scanner in self.sections["INITVALUES"]:
            while not scanner.finished:
                name = scanner.expect(NAME, "a species").upper()
                scanner.expect("=", "'='")
                constant = parse_rate(scanner, Vocabulary(MATHEMATICS, lambda _: None)).expression
                values[self.spelling.get(name, name)] = evaluate(constant, {})
                scanner.expect(";", "';'")
        # With no air among the species, a large CFACTOR means that values are in ppm.
        air = values.get(AIR) or (1e6 if 1e11 < values.get("CFACTOR", 1.0) < 1e14 else None)
        for name in self.listing.fixed:
            value = values.get(name, values.get("FIX_SPEC", values.get("ALL_SPEC")))
            if air and value is not None:
                self.listing.fixed[name] = value / air
        if values:
            self.listing.warnings.append(
                f"{self.path}: #INITVALUES sets only fixed species. The case's `initial` gives the "
                "others, and its air gives M and H2O."
            )

    def _species(self, name: str) -> str | None:
        return name.upper() if name.upper() in _DUMMIES else self.spelling.get(name.upper())

    def _equation(self, scanner: Scanner) -> None:
        where = scanner.where()
        label = scanner.take(r"<[^<>\n]*>").strip("<> ") or str(len(self.listing.reactions) + 1)
        left = parse_side(scanner, self._species)
        if not left:
            scanner.expect(NAME, "a reactant")
        scanner.expect("=", "'+' or '='")
        right = parse_side(scanner, self._species)
        scanner.expect(":", "'+', or ':' and the rate")
        self.is_photolysis = "HV" in left
        if scanner.take(_ON_PARTICLES):
            self.left_out.append(f"{' + '.join(left)} ({label})")
            rate = Rate.of(0.0)
        else:
            rate = parse_rate(scanner, self._vocabulary())
        scanner.expect(";", "';'")
        for dummy in _DUMMIES:
            left.pop(dummy, None)
            right.pop(dummy, None)
        self.listing.add(label, where, left, right, rate)

    def _vocabulary(self) -> Vocabulary:
        def photolysis(key: str) -> Rate:
            return Rate.of(Factor(f"J{key}" if key.isdigit() else key, is_light=True))

        indexed = {"J": photolysis, "JX": photolysis, "PHOTOL": photolysis}
        return Vocabulary(self.laws, self._variable, {**indexed, "C": self._concentration})

    def _concentration(self, index: str) -> Rate | None:
        name = self.spelling.get(index.upper().removeprefix("IND_"))
        if name in self.listing.gases:
            return Rate.of(Factor(name, is_light=False))
        return Rate.of(name) if name else None

    def _variable(self, name: str) -> Rate | None:
        key = name.upper()
        if key in _AIR_NAMES:
            return M
        if key == "C_H2O":  # WRF-Chem's functions divide by it
            return MATHEMATICS["MAX"](Rate.of(WATER), Rate.of(1.0))
        if key in (WATER, "O2", "N2"):
            self.listing.fixed.setdefault(key, None)
            return Rate.of(key)
        if key in self.definitions and key != "TEMP":
            return self._definition(key)
        built_in = {"TEMP": T, "CFACTOR": M * 1e-6, SUN: Rate.of(Factor(SUN, is_light=True))}
        if key in built_in:
            return built_in[key]
        if key in self.spelling:  # WRF-Chem writes a concentration as the species' bare name
            return self._concentration(name)
        # Hosts pass photolysis rates in variables of their own, such as jNO2.
        is_rate = self.is_photolysis and key.startswith("J")
        return Rate.of(Factor(name, is_light=True)) if is_rate else None

    def _definition(self, key: str) -> Rate:
        definition = self.definitions[key]
        if definition is None:
            raise InputError(
                f"{self.path}: {key} is set more than once in its Fortran, or among branches, loops or "
                "functions. Give it one plain assignment."
            )
        if isinstance(definition, Scanner):
            scanner = copy.copy(definition)
            definition = parse_rate(scanner, self._vocabulary())
            scanner.expect_end()
            definition = self.definitions[key] = self.listing.lump(key, definition)
        return definition
