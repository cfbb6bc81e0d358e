"""The whole model: cost by process, scaling, memory and start-up."""

import shutil
import subprocess
import time
from functools import cache
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

import numpy as np

from benchmarks.launch import branch, command, run, timed
from benchmarks.turns import Entrant, in_turns

PMCAMX_UF = 187.0  # core-microseconds per cell-step on the same grid; stated, not timed here
_SCALING_HOURS = 8
_IDLE_SECONDS = 15  # after which a virtual machine's host may have taken its free memory back


class Plan(NamedTuple):
    folder: Path
    spin_up: float  # hours
    hours: float
    cores: int
    release: str  # a commit
    case: str  # that is timed against it


def europe(plan: Plan) -> dict[str, Any]:
    """Core-microseconds per cell-step on configs/europe.yaml: wall time x cores, after the spin-up."""
    record = _after_spin_up(plan, "timed", plan.hours, threads=plan.cores)
    total = sum(record["cost"].values())
    figures = {"total": total, "times faster than PMCAMx-UF as stated": PMCAMX_UF / total}
    return record["cost"] | figures | {"peak memory (GB)": sum(record["peak_memory_bytes"]) / 1e9}


def release(plan: Plan) -> dict[str, Any]:
    """CPU time for the same hours of Europe, in turns with the last release. Each has its own spin-up and defaults."""
    tree = (plan.folder / "release").absolute()
    tree.mkdir()
    archive = subprocess.run(["git", "archive", plan.release], check=True, capture_output=True).stdout
    subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
    teams = [Entrant(plan.folder / "then", tree=tree)], [Entrant(plan.folder / "now")]
    for hours in (plan.spin_up, plan.spin_up + plan.hours):
        (then,), (now,) = in_turns(plan.case, hours, teams)
    # The first step of each is not timed.
    costs = [
        one["stepping_cpu_seconds"][0] * one["steps"] / (one["steps"] - 1) / plan.hours for one in (then, now)
    ]
    return {"then (s per hour)": costs[0], "now (s per hour)": costs[1], "ratio": costs[1] / costs[0]}


def scaling(plan: Plan) -> dict[str, Any]:
    """Eight hours after the spin-up of configs/europe.yaml, but for the first step, in turns with one thread."""
    by_threads, threads = _speed_up(plan, threads=2)
    by_ranks, ranks = _speed_up(plan, ranks=2)
    # These share nothing but the machine, so they show the most that it allows.
    by_copies, _ = _speed_up(plan, copies=2)
    six = _after_spin_up(plan, "six", 1, ranks=6)
    return {
        "speed-up of two threads": by_threads,
        "speed-up of two ranks": by_ranks,
        "speed-up of two separate runs": by_copies,
        "peak memory over two ranks (GB)": sum(ranks["peak_memory_bytes"]) / 1e9,
        "peak memory of one of two ranks (GB)": max(ranks["peak_memory_bytes"]) / 1e9,
        "peak memory of one of six ranks (GB)": max(six["peak_memory_bytes"]) / 1e9,
        "imbalance on two ranks (%)": 100 * ranks["imbalance"],
        "imbalance on six ranks (%)": 100 * six["imbalance"],
        "halo messages per step, of six ranks": six["halo"]["messages"] / six["steps"],
        "halo volume per step, of six ranks (MB)": six["halo"]["bytes"] / six["steps"] / 1e6,
        "output per hour (core-seconds)": threads["seconds"]["output"] * 2 / _SCALING_HOURS,
        "checkpoint (s)": ranks["seconds"]["checkpoint"],
    }


def _speed_up(plan: Plan, copies: int = 1, **layout: int) -> tuple[float, dict[str, Any]]:
    """Of some copies of a run over one run on one thread. Also gives a copy's run.json."""
    folder = plan.folder / "turns"
    single, *others = (branch(_spun_up(plan), folder / str(number)) for number in range(1 + copies))
    teams = [Entrant(single)], [Entrant(directory, **layout) for directory in others]
    (alone,), team = in_turns("europe", plan.spin_up + _SCALING_HOURS, teams)
    shutil.rmtree(folder)
    seconds = mean(record["stepping_wall_seconds"] for record in team)
    return copies * alone["stepping_wall_seconds"] / seconds, team[0]


def flatness(plan: Plan) -> dict[str, Any]:
    """A run ten times as long, and a grid of ten times as many cells over the same area."""
    return _longer(plan) | _larger(plan)


def _longer(plan: Plan) -> dict[str, Any]:
    short, long = (
        run(
            "configs/example/case.yaml",
            plan.folder / f"length-{hours}",
            threads=plan.cores,
            duration=f"{hours} h",
        )
        for hours in (24, 240)
    )
    return {
        "peak memory over one day (MB)": short["peak_memory_bytes"][0] / 1e6,
        "peak memory over ten days (MB)": long["peak_memory_bytes"][0] / 1e6,
    }


def _larger(plan: Plan) -> dict[str, Any]:
    costs = []
    for nx, ny, spacing in ((38, 41, "96 km"), (120, 130, "30.3 km")):
        grid = {"domain__nx": nx, "domain__ny": ny, "domain__spacing": spacing}
        record = run("europe-coarse", plan.folder / f"size-{nx}", duration="4 h", **grid)
        # This leaves out the first step, which loads the kernels.
        costs.append(1e6 * record["stepping_cpu_seconds"][0] / (record["cells"] * (record["steps"] - 1)))
    return {
        "cost on 15,580 cells": costs[0],
        "cost on 156,000 cells": costs[1],
    }


def tags(plan: Plan) -> dict[str, Any]:
    """Coarse Europe from 06 to 12 UTC with its man-made source alone, which makes four tags."""
    seconds = {}
    for switch in ("off", "on"):
        settings = {"tags": switch, "emissions": "[{name: anthropogenic, synthetic: true}]"}
        for hours in (6, 12):
            record = run("europe-coarse", plan.folder / f"tags-{switch}", duration=f"{hours} h", **settings)
        seconds[switch] = record["stepping_wall_seconds"]
    return {"extra time with four tags (%)": 100 * (seconds["on"] / seconds["off"] - 1)}


def startup(plan: Plan) -> dict[str, Any]:
    """Seconds from the shell. The first start has an empty cache of kernels."""
    cache_folder = {"RTM_CACHE_DIR": str(plan.folder / "kernels")}
    output = "--output", plan.folder / "start", "--overwrite"
    coarse = command("run", "europe-coarse", *output, duration="15 min")
    first, second = (timed(coarse, plan.cores, **cache_folder) for _ in range(2))
    europe = command("run", "europe", *output, duration="15 min")
    fresh_memory = _seconds_per_fresh_gigabyte()
    time.sleep(_IDLE_SECONDS)
    after_pause, *again = (timed(europe, plan.cores, **cache_folder)["first_step"] for _ in range(4))
    box = [timed(command("box", "box-day", *output), **cache_folder)["exit"] for _ in range(3)]
    return {
        "first compilation": first["exit"] - second["exit"],
        "to the first step, coarse Europe": second["first_step"],
        "to the end of that step": second["first_step_done"],
        "to the first step, full Europe, after a pause": after_pause,
        "the same, straight after another run": median(again),
        "a bare write to 1 GB of memory, after a pause": fresh_memory,
        "a box day": min(box),
        "rtm --help": min(timed(command("--help"))["exit"] for _ in range(5)),
    }


def _seconds_per_fresh_gigabyte() -> float:
    time.sleep(_IDLE_SECONDS)
    began = time.perf_counter()
    np.ones(2 * 10**9, np.uint8)  # as large as Europe's state
    return (time.perf_counter() - began) / 2


@cache
def _spun_up(plan: Plan) -> Path:
    run("europe", plan.folder / "spin-up", threads=plan.cores, duration=f"{plan.spin_up} h")
    return plan.folder / "spin-up"


def _after_spin_up(plan: Plan, name: str, hours: float, **layout: int) -> dict[str, Any]:
    directory = branch(_spun_up(plan), plan.folder / name)
    record = run("europe", directory, duration=f"{plan.spin_up + hours} h", **layout)
    shutil.rmtree(directory)
    return record
