"""Text as the networks pack their downloads: gzip, zip and Parquet."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path
from typing import IO, cast

from rtm.core.errors import InputError
from rtm.core.text import decode_text

_AQS_HEADER = re.compile(rb"\W*State Code\W+County Code.*Date Local")
_DAY = re.compile(rb"\d{4}-\d\d-\d\d")


def read_lines(path: Path, days: Collection[str] = ()) -> list[str]:
    """The lines of a file, packed or not. A year of AQS is gigabytes, so its lines of other `days` are blank."""
    try:
        with ExitStack() as stack:
            stream = _unpacked(stack.enter_context(path.open("rb")), path, stack)
            raw = stream.readline()
            if days and _AQS_HEADER.match(raw):
                wanted = {day.encode() for day in days}
                raw += stream.readline() + b"".join(
                    b"\n" if (day := _DAY.search(line)) and day[0] not in wanted else line for line in stream
                )
            else:
                raw += stream.read()
    except InputError:
        raise
    except (OSError, EOFError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile) as error:
        if isinstance(error, OSError) and error.filename:
            raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
        raise InputError(f"{path}: the archive is cut short or damaged. Download it again.") from None
    return (_parquet_as_csv(raw, path) if raw.startswith(b"PAR1") else decode_text(raw, path)).split("\n")


def _unpacked(file: io.BufferedReader, path: Path, stack: ExitStack) -> IO[bytes]:
    if file.peek(4).startswith(b"\x1f\x8b"):
        return cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=file)))
    if not file.peek(4).startswith(b"PK\x03\x04"):
        return file
    archive = stack.enter_context(zipfile.ZipFile(file))
    names = archive.namelist()
    if "[Content_Types].xml" in names:
        raise InputError(f"{path} is an Excel workbook, which is not read. Save the sheet as CSV.")
    if len(names) != 1:
        raise InputError(f"{path} is a zip archive of {len(names)} files. Unpack it, and name them.")
    return stack.enter_context(archive.open(names[0]))


def _parquet_as_csv(raw: bytes, path: Path) -> str:
    import pandas as pd

    try:
        return pd.read_parquet(io.BytesIO(raw)).to_csv(
            index=False, lineterminator="\n", date_format="%Y-%m-%dT%H:%M:%S%z"
        )
    except ImportError:
        raise InputError(f"{path} is Parquet, which needs `pip install 'rtm-uf[parquet]'`.") from None
    except (OSError, ValueError):
        raise InputError(f"{path}: the Parquet file is cut short or damaged. Download it again.") from None
