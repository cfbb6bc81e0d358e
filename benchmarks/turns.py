"""Runs that take their steps in turns, so that a drift in the machine's speed meets them all alike."""

import json
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.launch import python_module, with_threads
from rtm.config.loading import load_case, with_output
from rtm.driver.control import Control, Observer
from rtm.driver.run import run_case
from rtm.parallel.world import World, join_world


class Entrant(NamedTuple):
    directory: Path  # with a checkpoint of the case, or empty
    ranks: int = 1
    threads: int = 1
    tree: Path | None = None  # of another version, in place of this one


def in_turns(case: str, hours: float, teams: Sequence[Sequence[Entrant]]) -> list[list[dict[str, Any]]]:
    """Carry every run on to `hours`, and give its run.json. The runs of a team step at the same time."""
    with ExitStack() as stack:
        running = [[stack.enter_context(_started(case, hours, one)) for one in team] for team in teams]
        everyone = [process for team in running for process in team]
        paused = _have_paused(everyone)
        while paused:
            running.reverse()
            for team in running:
                paused &= _take_turn(team)
        for process in everyone:
            process.communicate()
            if process.returncode:
                raise RuntimeError(f"{process.args!r} failed.")
    return [[json.loads((one.directory / "run.json").read_text()) for one in team] for team in teams]


def _started(case: str, hours: float, entrant: Entrant) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [*python_module(__name__, entrant.ranks), case, str(entrant.directory.absolute()), f"{hours} h"],
        env=with_threads(entrant.threads) | ({"PYTHONPATH": str(entrant.tree)} if entrant.tree else {}),
        cwd=entrant.tree,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _take_turn(team: Sequence[subprocess.Popen[str]]) -> bool:
    for process in team:
        print(file=process.stdin, flush=True)
    return _have_paused(team)


def _have_paused(processes: Sequence[subprocess.Popen[str]]) -> bool:
    """Waits for each one's next pause; false if any ends instead."""
    lines = [process.stdout and process.stdout.readline() for process in processes]
    return all(lines)


class _Pausing(Observer):
    """Pauses between steps, where run.json's `stepping_wall_seconds` does not count."""

    def __init__(self, world: World) -> None:
        self._world = world

    def note(self, level: str, text: str) -> None:
        """A branch lacks its earlier output, which is nothing to warn of here."""

    def begin(self, start: float, stop: float, resumed_at: float) -> None:
        self.advance(resumed_at)

    def advance(self, time_reached: float) -> None:
        self._world.barrier()
        if self._world.is_root:
            print(flush=True)
            sys.stdin.readline()
        self._world.barrier()


if __name__ == "__main__":
    name, directory, duration = sys.argv[1:]
    resolved = with_output(load_case(name, {"duration": duration}), name, directory)
    run_case(resolved, join_world(), Control("resume", _Pausing(join_world())))
