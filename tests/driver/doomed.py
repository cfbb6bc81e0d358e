"""Runs that get a SIGKILL at a moment that does not depend on the machine's speed.

Each line of input is a kind of moment, a count and a directory; each line of output is that run's exit status.
"write 3" is the third time that a file is about to be moved into place, with half of it written. "call 50" is
the 50th call in the driver and the writers after the run's first write. Runs are forked, so kernels load once.
"""

import itertools
import os
import signal
import sys
import tempfile
from pathlib import Path

import rtm
from rtm.config.loading import load_case
from rtm.driver.control import Control
from rtm.driver.run import run_case
from rtm.parallel.world import World

WATCHED = tuple(str(Path(rtm.__file__).parent / part) for part in ("driver", "outputs/f", "outputs/ch"))


def run(directory, overrides):
    case = load_case(Path(__file__).with_name("small.yaml"), overrides).writing_to(directory)
    run_case(case, World(), Control("resume"))


def arrange_kill(kind, count):
    moments = itertools.count(1)

    def on_call(frame, event, argument):
        code = frame.f_code
        if code.co_filename.startswith(WATCHED) and code.co_name.isidentifier() and next(moments) == count:
            os.kill(os.getpid(), signal.SIGKILL)

    def on_audit(event, arguments):
        if event != "os.rename" or not Path(arguments[0]).name.startswith("."):
            return
        if kind == "call":
            sys.settrace(on_call)
        elif next(moments) == count:
            os.truncate(arguments[0], os.path.getsize(arguments[0]) // 2)
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(on_audit)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        run(folder, {"duration": "15 min"})
    for line in sys.stdin:
        kind, count, directory = line.rstrip("\n").split(" ", 2)
        if not (child := os.fork()):
            arrange_kill(kind, int(count))
            run(directory, {"checkpoint.every": "15 min"})
            os._exit(0)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
