"""How a file of initial or boundary values is understood, for `rtm inspect`."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from rtm.core.clock import iso
from rtm.core.errors import InputError
from rtm.core.text import read_text
from rtm.inputs.boundary.cf_fields import horizontal_axes
from rtm.inputs.boundary.cmaq_profile import is_cmaq_profile
from rtm.inputs.boundary.formats import open_source
from rtm.inputs.boundary.geometry import Ring
from rtm.inputs.boundary.measures import measure_of
from rtm.inputs.boundary.names import bare, fitting_map, known_gas, written_out
from rtm.inputs.boundary.parent_run import ParentRun
from rtm.inputs.boundary.source import Quantity, Source
from rtm.inputs.mechanisms.substances import known_substances
from rtm.inputs.netcdf import attribute, is_netcdf, open_netcdf

_KIND = "initial and boundary values"
_MAX_PROFILE_BYTES = 10_000_000


def describe(path: str | Path) -> dict[str, Any] | None:
    """What the file holds, ready for JSON; None if it holds no initial or boundary values."""
    path = Path(path)
    is_text = path.is_file() and not is_netcdf(path)
    if is_text and not _is_profile(path):
        return None
    try:
        source = open_source([path], "boundary")
    except InputError as error:
        if is_text:
            raise
        return _unusable(path, error)
    is_run = isinstance(source, ParentRun)
    map_name, species = (None, None) if is_run else fitting_map(source)
    mapped = written_out(species, source) if species else None
    amounts = [name for name in source.variables if _is_concentration(source.variables[name])]
    gases = [name for name in amounts if is_run or known_gas(name, source)]
    if not (is_text or is_run or gases or (mapped and mapped.variables) or _is_all_ppm(source)):
        return None
    has_particles = len(source.edges) > 0 if isinstance(source, ParentRun) else bool(mapped and mapped.modes)
    lacks = [] if has_particles else ["particles (name a `background`, or map them under `species`)"]
    lacks += ["initial values (it holds only the ring around the grid)"] * isinstance(source.geometry, Ring)
    times = source.times
    return {
        "kind": _KIND,
        "format": source.format,
        "grid": source.geometry.summary(),
        "layers": source.vertical.count,
        "vertical": source.vertical.kind,
        "times": {"count": len(times), "first": iso(times[0]), "last": iso(times[-1])} if times else None,
        "variables": {name: {"unit": quantity.unit} for name, quantity in source.variables.items()},
        "species_map": map_name,
        "usable": True,
        "lacks": lacks,
        "notes": source.warnings + source.remarks + ["It does not depend on time."] * (not times),
    }


def _unusable(path: Path, error: InputError) -> dict[str, Any] | None:
    """Gives the reader's reason for a file that plainly holds gases on a map, and None for any other."""
    with suppress(InputError), open_netcdf(path) as dataset:
        units = {name: str(attribute(field, "units", "")) for name, field in dataset.variables.items()}
        gases = [
            name
            for name, field in dataset.variables.items()
            if bare(name).upper() in {*known_substances(), "GO3"}
            and (_is_concentration(Quantity(units[name])) if units[name] else field.ndim > 3)
            and field.ndim > 2
        ]
        if gases and horizontal_axes(dataset):
            variables = {name: {"unit": units[name]} for name in gases}
            found = {
                "kind": _KIND,
                "format": "CF fields",
                "grid": None,
                "times": None,
                "variables": variables,
            }
            return found | {"usable": False, "lacks": [], "notes": list(error.problems)}
    return None


def _is_profile(path: Path) -> bool:
    with suppress(InputError):
        return path.stat().st_size < _MAX_PROFILE_BYTES and is_cmaq_profile(read_text(path))
    return False


def _is_concentration(quantity: Quantity) -> bool:
    with suppress(InputError):
        return bool(measure_of(quantity))
    return False


def _is_all_ppm(source: Source) -> bool:
    return bool(source.variables) and all(
        one.unit.lower().startswith("pp") for one in source.variables.values()
    )
