"""The cache never serves old or damaged code, and does not grow without bound."""

import importlib
import os
import sys
import time
from typing import NamedTuple

import pytest

from rtm.compute import cache_files, cache_key
from rtm.compute.jit import kernel

STUDY = {
    "study/__init__.py": "",
    "study/model/__init__.py": "",
    "study/model/run.py": """
from rtm.core.jit import kernel
from . import rates
from ..schemes import SCHEMES
import lone_module

@kernel
def result(x):
    return rates.rate(x) + lone_module.OFFSET + 100 * len(SCHEMES)
""",
    "study/model/rates.py": """
from pathlib import Path
import numpy as np
from rtm.compute.jit import inline
try:
    from ..own import (
        scaled as applied,  # by an overload, which only its file's text gives away
    )
except ImportError:
    raise
TABLE = np.loadtxt(Path(__file__).with_name("table.txt"))

@inline
def rate(x):
    return applied(x) * TABLE[1]
""",
    "study/own.py": """
from numba.extending import overload

def scaled(x): ...

overload(scaled)(lambda x: lambda x: 2.0 * x)
""",
    "study/model/table.txt": "0 1",
    "study/schemes/__init__.py": """
import pkgutil
SCHEMES = tuple(range(len(list(pkgutil.iter_modules(__path__)))))
""",
    "study/schemes/first.py": "",
    "lone_module.py": "OFFSET = 0.0",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (folder := tmp_path / "cache").mkdir()
    monkeypatch.setattr(cache_files, "cache_folder", lambda: folder)
    return folder


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports a user's package as a new process would, and gives its kernel."""
    for name, text in STUDY.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for name in [name for name in sys.modules if name.partition(".")[0] in ("study", "lone_module")]:
            del sys.modules[name]
        for remembered in (cache_key._read_source, cache_key._places, cache_key._files_of):
            remembered.cache_clear()
        importlib.invalidate_caches()

    yield lambda: forget() or importlib.import_module("study.model.run").result
    forget()


def run(function, argument=1.0):
    """Its result, and whether it came from the cache."""
    return function(argument), bool(function.dispatcher().stats.cache_hits)


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("study/own.py", STUDY["study/own.py"].replace("2.0", "3.0"), 103),
        ("study/model/table.txt", "0 5", 110),
        ("lone_module.py", "OFFSET = 0.5", 102.5),
        ("study/schemes/second.py", "", 202),
    ],
    ids=["relative import", "data file", "constant", "added file"],
)
def test_a_change_to_anything_that_a_kernel_reaches_is_compiled(start, tmp_path, name, text, value):
    assert (run(start()), run(start())) == ((102, False), (102, True))
    (tmp_path / name).write_text(text)
    assert (run(start()), run(start())) == ((value, False), (value, True))


def test_old_code_is_not_stored_under_the_text_of_a_file_that_was_edited_after_import(start, tmp_path):
    imported = start()
    (tmp_path / "lone_module.py").write_text("OFFSET = 0.5")
    assert (imported(1.0), start()(1.0)) == (102, 102.5)


def test_a_damaged_entry_is_compiled_again_and_replaced(start, folder):
    run(start())
    (entry,) = folder.glob("study*")
    whole = entry.read_bytes()
    middle = len(whole) // 2
    flipped = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    for damaged in (b"", whole[:middle], flipped, whole[:1024] + bytes(1024) + whole[2048:]):
        entry.write_bytes(damaged)
        assert (run(start()), run(start())) == ((102, False), (102, True))


def test_closures_are_told_apart():
    def adding(amount):
        return kernel(lambda x: x + amount)

    assert [run(adding(amount)) for amount in (1, 2, 1)] == [(2, False), (3, False), (2, True)]


def test_arguments_whose_fields_change_places_are_told_apart():
    for fields in ("ab", "ba"):
        pair = NamedTuple("Pair", [(name, float) for name in fields])  # noqa: UP014
        assert kernel(lambda pair: pair.a)(pair(a=1.0, b=2.0)) == 1


def test_only_the_entries_that_were_used_last_are_kept(folder, monkeypatch):
    monkeypatch.setattr(cache_files, "MOST_BYTES", 3500)
    (foreign := folder / "notes.kernel").write_bytes(bytes(9000))
    for name, days in {"ancient": 400, "used": 30, "unused": 20, "recent": 10}.items():
        cache_files.write(name, "key", bytes(1000))
        for path in (foreign, *folder.glob(f"{name}-*")):
            os.utime(path, (time.time() - days * 86400,) * 2)
    assert cache_files.read("used", "key") == bytes(1000)
    cache_files.write("new", "key", bytes(1000))
    assert {path.name.partition("-")[0] for path in folder.iterdir()} == {
        "used",
        "recent",
        "new",
        foreign.name,
    }
