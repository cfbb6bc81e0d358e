"""What a variable of a CF file holds, from its name, its attributes and the inventory that it is from."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cftime
import numpy as np

from rtm.inputs.emissions.pollutants import usual_names
from rtm.inputs.emissions.sectors import is_total, known_sector, name_key
from rtm.inputs.emissions.timeline import Record, Resolution
from rtm.inputs.emissions.variables import Contents, Convention
from rtm.inputs.netcdf import attribute

_AS_NO2 = {"NOx": "NO2", "SOx": "SO2", "OC": "C"}
_AS_NO = _AS_NO2 | {"NOx": "NO"}
CAMS_GLOB, GFAS, FINN = (Convention(name, _AS_NO) for name in ("CAMS-GLOB-ANT", "GFAS", "FINN"))
CAMS_REG, CEDS, EDGAR, EMEP, HTAP = (
    Convention(name, _AS_NO2) for name in ("CAMS-REG", "CEDS", "EDGAR", "EMEP", "HTAP")
)
FINN_PARTICLES = ("PM25", "PM10", "OC", "BC", "TPM", "TPC")
_FINN_MOLAR_MASS = 0.012  # kg mol-1: NCAR's fire_emis counts any particles as molecules of this mass

_GFAS_FLUX = re.compile(r"(?!wild|bush|forest)[a-z\d]+fire", re.I)
_GFAS_OTHER = re.compile(r"(c|cf|cr|of|va|frp|maxfrp)fire|apt|apb|mami|injh")  # burnt matter, power, heights
_GFAS_NAMES = {"pm2p5": "pm25", "toluene": "toluene_lump"}
_FINN_FLUX = re.compile(r"fire_(?:modis|viirs|modvrs|modisviirs)_(.+)")
_HTAP_SECTOR = re.compile(r"HTAPv[\d_.]+(.+)", re.I)
_EMISSION = r"(?:emi(?:ss?|ssions?)?|flux(?:es)?)"
_NAMES = (r"(VOC\d\d)[-_].*_em_.*", r"(.+?)_em_\w+", rf"{_EMISSION}_(.+)", rf"(.+?)_{_EMISSION}")
_IN_FILE_NAME = (
    r"CAMS-(?:GLOB|REG).*?_(?:anthro|bio|soil)_((?:(?!_v\d).)+(?=_v\d)|pm2_5|[^_.]+)",  # from ECCAD
    r"CAMS-GLOB-[A-Z]+_v[\d.]+_(.+?)_\d{4}",  # from the Atmosphere Data Store
    r"(?i)HTAP_?v.*?_(SO2|NOx|CO|NMVOC|NH3|PM10|PM2[._]?5|BC|OC)[_.]",
    r"(?i)finn.*_([^_]+)_bb_surface",
)
_EDGAR_FILE = re.compile(r"\A(v\d\.\d_FT|EDGAR_)\d{4}_")
_YEAR_AND_MONTH = re.compile(r"_((?:19|20)\d\d)(?:_(0?[1-9]|1[0-2]))?(?=_[A-Za-z]|\.)")
_STANDARD_NAMES = {
    "carbon_monoxide": "CO",
    "sulfur_dioxide": "SO2",
    "ammonia": "NH3",
    "methane": "CH4",
    "nox": "NOx",
    "nitrogen_monoxide": "NO",
    "nitrogen_dioxide": "NO2",
    "nmvoc": "VOC",
    "black_carbon_dry_aerosol": "BC",
    "elemental_carbon_dry_aerosol_particles": "BC",
}
_BASIS_WORDS = {"carbon": "C", "nitrogen": "N", "sulfur": "S", "sulphur": "S", "nitrogen_monoxide": "NO"}
_BASIS_WORDS |= {"nitrogen_dioxide": "NO2", "nitric_oxide": "NO", "sulfur_dioxide": "SO2"}
_BASIS = re.compile(
    r"(?:\b[Aa]s |_expressed_as_)(nitrogen[ _](?:mon|di)oxide|nitric[ _]oxide|sulfur[ _]dioxide|carbon|nitrogen"
    r"|sul(?:f|ph)ur|NO2|NO|SO2|SO4|OM|N|S|C)(?![A-Za-z\d]|[ _](?:di|mon)?oxide)"
)
_MOLAR_MASS = re.compile(r"(mol(ecular|ar)?[ _]?(weight|mass|wt)|mw)(_g_per_mol)?", re.I)


@dataclass(frozen=True)
class Identity:
    pollutant: str | None
    sector: str | None = None
    total: bool = False
    subset_of: str | None = None


def convention_of(stored: Any, path: Path) -> Convention | None:
    name, dataset = stored.name, stored.group()
    title = f"{path.name} {attribute(dataset, 'title', '')}"
    if _GFAS_FLUX.fullmatch(name) or _GFAS_OTHER.fullmatch(name):
        return GFAS
    if _FINN_FLUX.fullmatch(name) or (name == "fire" and "finn" in title.lower()):
        return FINN
    if _HTAP_SECTOR.fullmatch(name):
        return HTAP
    if re.fullmatch(r".+_em_((SOLID_BIOFUEL_|AIR_)?anthro|speciated_VOC(_anthro)?)", name):
        return CEDS
    if "CAMS-" in title:  # which cites EDGAR too
        return CAMS_GLOB if "CAMS-GLOB-ANT" in title else CAMS_REG if "CAMS-REG" in title else None
    source = f"{attribute(dataset, 'source')} {attribute(dataset, 'institution')}"
    from_jrc = "edgar.jrc" in source or "Joint Research Centre" in source or _EDGAR_FILE.search(path.name)
    return EDGAR if from_jrc and re.fullmatch(r"fluxes|emissions|emi_.+", name) else None


def identity_of(stored: Any, path: Path, contents: Contents) -> Identity:
    name, convention = stored.name, convention_of(stored, path)
    if convention is GFAS:
        flux = "fire diagnostics" if _GFAS_OTHER.fullmatch(name) else name[:-4]
        return Identity(_GFAS_NAMES.get(flux, flux), "fires")
    if convention is FINN:
        match = _FINN_FLUX.fullmatch(name)
        return Identity(match[1] if match else _file_pollutant(stored, path, contents), "fires")
    if match := _HTAP_SECTOR.fullmatch(name):
        name = match[1]
    elif not known_sector(name):
        name = next((match[1] for form in _NAMES if (match := re.fullmatch(form, name, re.I))), name)
        if len(name) == 1 and name != stored.name:  # more likely a tracer than a GNFR sector
            return Identity(name)
    if "_em_AIR" in stored.name or "_em_openburning" in stored.name:
        return Identity(name, "aviation" if "_AIR" in stored.name else "fires")
    if "_SOLID_BIOFUEL" in stored.name:
        return Identity(name, subset_of=stored.name.replace("_SOLID_BIOFUEL", ""))
    if is_total(name):
        return Identity(_file_pollutant(stored, path, contents), total=True)
    if known_sector(name) or convention is HTAP:
        return Identity(_file_pollutant(stored, path, contents), name)
    sector = _edgar_sector(stored.group(), path, contents)
    sector, total = (None, True) if is_total(sector) else (sector, False)
    if re.fullmatch(_EMISSION, name, re.I):
        return Identity(_file_pollutant(stored, path, contents), sector, total)
    for cut in (index for index, letter in enumerate(name) if letter == "_"):
        before, after = name[:cut], name[cut + 1 :]
        if is_total(after) or is_total(before):
            return Identity(before if is_total(after) else after, total=True)
        if len(after) > 2 and known_sector(after):
            return Identity(before, after)
        if before.lower() == str(attribute(stored, "species")).lower():  # a country's share, as `nox_DE`
            return Identity(before)
    if _among_sectors(stored) and (pollutant := _file_pollutant(stored, path, contents)):
        return Identity(pollutant, name)
    return Identity(name, sector, total)


def _among_sectors(stored: Any) -> bool:
    """Whether the file has a variable for each sector, of which this is one that rtm does not know."""
    return any(
        known_sector(name) and str(attribute(other, "units")) == str(attribute(stored, "units"))
        for name, other in stored.group().variables.items()
        if other.dimensions == stored.dimensions
    )


def _file_pollutant(stored: Any, path: Path, contents: Contents) -> str | None:
    """The pollutant of a variable whose name does not give it. An attribute comes before the file's name,
    unless only the name is one that rtm knows."""
    stated = _stated_pollutant(stored)
    named = next((match[1] for form in _IN_FILE_NAME if (match := re.search(form, path.name))), None)
    if named and (not stated or (name_key(named) in usual_names() and name_key(stated) not in usual_names())):
        contents.remarks.append(f"the pollutant, {named}, is taken from the file's name")
        return named
    match = re.match(r"Emissions of (.+?) (?:for|from|-)", str(attribute(stored, "long_name", "")), re.I)
    return stated or (match[1] if match else None)


def _stated_pollutant(stored: Any) -> str | None:
    for owner in (stored, stored.group()):
        for name in ("substance", "molecule", "species", "pollutant"):
            if isinstance(text := attribute(owner, name), str) and text:
                return text
    standard_name = str(attribute(stored, "standard_name", ""))
    if match := re.search(r"mass_content_of_(.+?)(_expressed_as_.*)?_due_to_emission", standard_name):
        return _STANDARD_NAMES.get(match[1], match[1])
    return None


def date_in_name(path: Path) -> tuple[Record, Resolution] | None:
    """The year, or the month, that EDGAR and HTAP put in the name of a file with no times."""
    if not (match := _YEAR_AND_MONTH.search(path.name)):
        return None
    stamp = cftime.datetime(int(match[1]), int(match[2] or 1), 1, calendar="standard")
    return Record(path, 0, stamp), "month" if match[2] else "year"


def _edgar_sector(dataset: Any, path: Path, contents: Contents) -> str | None:
    """EDGAR has one file per sector, and names the sector in the file's name alone."""
    about = " ".join(str(attribute(dataset, name)) for name in dataset.ncattrs())
    if "edgar" not in about.lower() and not _EDGAR_FILE.search(path.name):
        return None
    form = r"_(?:19|20)\d\d_(?:\d\d?_)?(?:bkl_|monthly_)?([A-Z][A-Za-z_\d]+?)(?:_flx|_emi|\.)"
    if (match := re.search(form, path.name)) and not is_total(match[1]):
        contents.remarks.append(f"the sector, {match[1]}, is taken from the file's name")
    return match[1] if match else None


def stated_basis(stored: Any) -> str | float | None:
    """What the file says that a mass is counted as: `reported as NO2`, or a molar mass [kg mol-1]."""
    places = [(stored, name) for name in ("reporting_unit", "standard_name", "long_name")]
    for owner, name in (*places, (stored.group(), "reporting_unit")):
        if match := _BASIS.search(str(attribute(owner, name, ""))):
            return _BASIS_WORDS.get(match[1].replace(" ", "_"), match[1])
    for owner in (stored, stored.group()):
        for name in filter(_MOLAR_MASS.fullmatch, owner.ncattrs()):
            text = " ".join(map(str, np.ravel(attribute(owner, name))))
            if (match := re.match(r"\d*\.?\d+(e-0?\d)?", text)) and (mass := float(match[0])):
                return mass if mass < 1 else mass / 1e3  # no molecule weighs a kilogram a mole
    mapped = str(attribute(stored, "map", "")).lower()
    match = _FINN_FLUX.fullmatch(stored.name)
    if mapped.endswith(";aerosol") or (match and match[1] in FINN_PARTICLES):
        return _FINN_MOLAR_MASS
    return None
