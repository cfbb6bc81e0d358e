"""Text as the networks pack their downloads: gzip, zip and Parquet."""

import gzip
import io
import zipfile
import zlib
from pathlib import Path

from rtm.core.errors import InputError
from rtm.core.text import decode_text, read_bytes


def read_lines(path: Path) -> list[str]:
    """The lines of a file, packed or not."""
    raw = read_bytes(path)
    try:
        if raw.startswith(b"\x1f\x8b"):
            raw = gzip.decompress(raw)
        elif raw.startswith(b"PK\x03\x04"):
            with zipfile.ZipFile(io.BytesIO(raw)) as archive:
                names = archive.namelist()
                if "[Content_Types].xml" in names:
                    raise InputError(
                        f"{path} is an Excel workbook, which is not read. Save the sheet as CSV."
                    )
                if len(names) != 1:
                    raise InputError(
                        f"{path} is a zip archive of {len(names)} files. Unpack it, and name them."
                    )
                raw = archive.read(names[0])
    except InputError:
        raise
    except (OSError, EOFError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile):
        raise InputError(f"{path}: the archive is cut short or damaged. Download it again.") from None
    return (_parquet_as_csv(raw, path) if raw.startswith(b"PAR1") else decode_text(raw, path)).split("\n")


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
