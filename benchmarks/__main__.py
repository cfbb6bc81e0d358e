"""Prints the figures of docs/performance.md as tables, and saves them as JSON."""

import argparse
import json
import os
import platform
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from benchmarks import model

MODEL = {
    "europe": model.europe,
    "release": model.release,
    "scaling": model.scaling,
    "flatness": model.flatness,
    "tags": model.tags,
    "startup": model.startup,
}
PEERS = ("chemistry", "coagulation", "advection")


def main() -> None:
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"any of {', '.join([*MODEL, *PEERS])}; all by default"
    )
    parser.add_argument("--spin-up", type=float, default=12, help="hours of Europe that are not timed (12)")
    parser.add_argument("--hours", type=float, default=24, help="hours of Europe that are timed (24)")
    parser.add_argument(
        "--quick", action="store_true", help="only Europe, for two hours after one of spin-up"
    )
    parser.add_argument(
        "--cores", type=int, default=min(os.cpu_count() or 1, 2), help="threads for Europe (2)"
    )
    parser.add_argument(
        "--json", type=Path, default=Path("runs/benchmark.json"), help="(runs/benchmark.json)"
    )
    parser.add_argument(
        "--release", default="83a543a", help="the commit that `release` compares with (83a543a)"
    )
    parser.add_argument("--case", default="europe", help="the case on which it does so (europe)")
    asked = parser.parse_args()
    if unknown := set(asked.parts) - {*MODEL, *PEERS}:
        parser.error(f"no such part: {', '.join(unknown)}")
    spin_up, hours = (1, 2) if asked.quick else (asked.spin_up, asked.hours)
    results: dict[str, Any] = {"machine": _machine(), "spin_up_hours": spin_up, "timed_hours": hours}
    print(results["machine"], f"Europe: {hours:g} h timed after {spin_up:g} h", sep="\n", flush=True)
    asked.json.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=asked.json.parent) as folder:
        plan = model.Plan(Path(folder), spin_up, hours, asked.cores, asked.release, asked.case)
        for name in asked.parts or (["europe"] if asked.quick else [*MODEL, *PEERS]):
            print(
                f"\n{name}: {MODEL[name].__doc__ if name in MODEL else 'beside a peer, in this process.'}",
                flush=True,
            )
            results[name] = MODEL[name](plan) if name in MODEL else _beside_peer(name)
            print("\n".join(_rows(results[name], "  ")), flush=True)
            asked.json.write_text(json.dumps(results, indent=2, default=float) + "\n")
    print(f"\nSaved in {asked.json}")


def _beside_peer(name: str) -> dict[str, Any]:
    try:
        return import_module(f"benchmarks.{name}").measure()
    except ModuleNotFoundError as error:
        return {"not timed": f"{error.name} is missing; run `scripts/install mpich,peers`"}


def _rows(figures: dict[str, Any], indent: str) -> Iterator[str]:
    for name, value in figures.items():
        if isinstance(value, dict):
            yield f"{indent}{name}"
            yield from _rows(value, indent + "  ")
        else:
            yield (
                f"{indent + name:<52}{value:>10.3g}"
                if isinstance(value, float)
                else f"{indent + name:<52}{value!s:>10}"
            )


def _machine() -> str:
    from llvmlite.binding import get_host_cpu_name

    return f"{get_host_cpu_name()} ({platform.machine()}), {os.cpu_count()} cores, Python {platform.python_version()}"


if __name__ == "__main__":
    main()
