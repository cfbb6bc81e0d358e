"""The one place where text files are decoded."""

import codecs
from pathlib import Path

from rtm.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | Path) -> str:
    """The file's text with plain line feeds, whatever its encoding and line ends."""
    return decode_text(read_bytes(path), path)


def read_bytes(path: str | Path) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None


def decode_text(raw: bytes, path: str | Path) -> str:
    try:
        text = _decode(raw)
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        before = text[: text.index("\0")]
        if (line := before.count("\n") + 1) > 2 and "".join(before[:1000].split()).isprintable():
            raise InputError(
                f"{path}, line {line} is damaged: it holds zero bytes, as a power cut leaves them. Remove it."
            )
        raise InputError(f"{path}: is not a text file, or is damaged.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding)
    head = raw[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[0::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return raw.decode(encoding)
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_code_page(raw)


def _decode_code_page(raw: bytes) -> str:
    # A few units such as µm and cm³ are too little for a detector, and nearly always mean Windows-1252.
    head = raw[:65536]
    if sum(byte > 127 for byte in head) > 0.1 * len(head):
        from charset_normalizer import from_bytes

        if best := from_bytes(raw).best():
            return str(best)
    try:
        return raw.decode("cp1252")
    except UnicodeDecodeError:
        return raw.decode("latin-1")
