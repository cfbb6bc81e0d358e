"""The contents of run.json."""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rtm import __version__
from rtm.compute.threads import thread_count
from rtm.core.clock import iso
from rtm.driver.geometry import Geometry
from rtm.driver.plausibility import frequent_events
from rtm.outputs.table import FORMAT_VERSION
from rtm.parallel.halo import Halo


class RunRecord:
    def __init__(self, geometry: Geometry) -> None:
        self._model, self._schedule = geometry.model, geometry.schedule
        self._began, self._began_cpu = time.perf_counter(), self._busy_seconds()
        self.steps, self._stepping, self._stepping_wall = 0, 0.0, 0.0
        setup = geometry.setup
        self.earlier: dict[str, Any] = {}  # from the checkpoint that the run resumed from
        self.contents: dict[str, Any] = {
            "status": "running",
            "version": __version__,
            "format_version": FORMAT_VERSION,
            "kind": "run" if setup.grid else "box",
            "synthetic": geometry.synthetic,
            "start": iso(setup.case.start),
            "end": iso(setup.case.stop),
            "ranks": setup.world.size,
            "threads": thread_count(),
            "cells": sum(tile.shape[0] * tile.shape[1] for tile in setup.decomposition.tiles) * setup.layers,
            "inputs": geometry.inputs,
        }

    @contextmanager
    def step(self) -> Iterator[None]:
        """Counts a step and its time. That of the first, which loads or compiles kernels, is dropped."""
        if self.steps == 1:
            self._stepping = self._stepping_wall = 0.0
        began, began_wall = self._busy_seconds(), time.perf_counter()
        yield
        self.steps += 1
        self._stepping += self._busy_seconds() - began
        self._stepping_wall += time.perf_counter() - began_wall

    def update(self, reached: float, status: str = "running") -> dict[str, Any]:
        """Every rank calls this. Timings are of this attempt; counts and warnings are of the whole run."""
        notes, world = self._model.setup.notes, self._model.setup.world
        busy = self._busy_seconds() - self._began_cpu
        own = notes.warnings, notes.remarks, notes.counts, self._model.seconds, busy, _peak_memory()
        warnings, remarks, counts, seconds, busy_times, peaks = zip(*world.share(own), strict=True)
        halos = [process.halo for process in self._model.processes.values() if hasattr(process, "halo")]
        messages, size = map(sum, zip(*world.share(_sent(halos)), strict=True))
        stepping = world.share(self._stepping)
        self.contents |= {
            "status": status,
            "reached": iso(reached),
            "steps": self.steps,
            "warnings": _distinct([self.earlier.get("warnings", []), *warnings]),
            "notes": _distinct(remarks),
            "counts": dict(sum(counts, Counter(self.earlier.get("counts", {})))),
            "seconds": {name: sum(rank[name] for rank in seconds) / world.size for name in seconds[0]},
            "wall_seconds": time.perf_counter() - self._began,
            "cpu_seconds": list(busy_times),
            "stepping_cpu_seconds": stepping,
            "stepping_wall_seconds": world.maximum(self._stepping_wall),
            "imbalance": max(stepping) * world.size / sum(stepping) - 1 if any(stepping) else 0.0,
            "peak_memory_bytes": list(peaks),
            "halo": {"messages": messages, "bytes": size},
        }
        # This is all that a checkpoint keeps: shares change as a run goes on, so they are warned of afresh.
        self.contents["cell_steps"] = cell_steps = (
            self._earlier_cell_steps(reached) + self.contents["cells"] * self.steps
        )
        self.history = {key: self.contents[key] for key in ("warnings", "counts", "cell_steps")}
        self.contents["warnings"] = [
            *self.history["warnings"],
            *frequent_events(self.history["counts"], cell_steps),
        ]
        if status != "running":
            for warning in self.contents["warnings"]:  # also those of other ranks
                notes.warn(warning)
        return self.contents

    def _earlier_cell_steps(self, reached: float) -> int:
        if self.earlier and "cell_steps" not in self.earlier:  # in format 1, whose steps had one length
            steps = self._schedule.steps_until(reached, self._model.setup.case.longest_step) - self.steps
            return self.contents["cells"] * steps
        return self.earlier.get("cell_steps", 0)

    def _busy_seconds(self) -> float:
        return time.process_time() - self._model.setup.world.waiting_cpu_seconds


def _sent(halos: list[Halo]) -> tuple[int, int]:
    return sum(halo.messages_sent for halo in halos), sum(halo.bytes_sent for halo in halos)


def _distinct(lists: Any) -> list[str]:
    return list(dict.fromkeys(text for texts in lists for text in texts))


def _peak_memory() -> int:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
