"""Tells the format of weather files from their content."""

import re
from pathlib import Path
from typing import Any

from rtm.core.errors import InputError, Problems
from rtm.core.notes import Notes
from rtm.inputs.meteorology.era5 import Era5
from rtm.inputs.meteorology.file_source import FileSource
from rtm.inputs.meteorology.mcip import Mcip
from rtm.inputs.meteorology.unread import not_read, other_model
from rtm.inputs.meteorology.wrf import Wrf
from rtm.inputs.netcdf import is_netcdf, open_netcdf

# A quoted name, then a line with the projection's code and five numbers.
_GRIDDESC = re.compile(rb"'[^'\n]+'[^\n]*\n\s*\d+(?:[\s,]+[-+.\dEeDd]+){5}")


def reader_of(dataset: Any) -> type[FileSource] | None:
    return next((reader for reader in (Wrf, Mcip, Era5) if reader.recognises(dataset)), None)


def is_griddesc(path: Path) -> bool:
    if is_netcdf(path):
        return False
    with path.open("rb") as file:
        return bool(_GRIDDESC.search(file.read(4096)))


def scanned(paths: list[Path], notes: Notes, problems: Problems) -> FileSource:
    """The source that these files make up."""
    sources: dict[type[FileSource], FileSource] = {}
    examples: dict[str, Path] = {}
    for path in paths:
        with problems.collect():
            if is_griddesc(path):
                notes.remark(f"Passed over {path}: the other files describe their own grid.")
                continue
            with open_netcdf(path) as dataset:
                if not (reader := reader_of(dataset)):
                    if model := other_model(dataset):
                        raise InputError(f"{path}: {not_read(model)}")
                    raise InputError(
                        f"{path}: is not WRF, MCIP or ERA5 weather. Narrow `meteorology.files`; "
                        "`rtm inspect` says what a file is."
                    )
                examples.setdefault(reader.format, path)
                source = sources.setdefault(reader, reader(notes))
                source.archive.checked.remember(path, dataset)
                source.scan(dataset, path)
    usable = [source for source in sources.values() if source.archive.times()]
    if len(usable) > 1:
        kinds = " and ".join(f"{source.format} ({examples[source.format]})" for source in usable)
        raise InputError(*problems.found, f"meteorology.files: mixes {kinds}. Name files of one format.")
    if not usable:
        problems.raise_if_any()
        raise InputError(f"{paths[0]}: holds no weather that changes with time. Check `meteorology.files`.")
    usable[0].choose_recipes()
    return usable[0]
