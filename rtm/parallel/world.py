"""The ranks of a run. Alone, no MPI library is loaded."""

import math
import os
import pickle
import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np

from rtm.core.errors import InputError, RunError

Value = TypeVar("Value")

# Set by Hydra (MPICH, Intel MPI), Open MPI, MVAPICH and Slurm's MPI plugins. `mpiexec -pmi-port` sets PMI_ID alone.
_SIZE_VARIABLES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE")
_RANK_VARIABLES = (
    *("PMI_RANK", "PMI_ID", "OMPI_COMM_WORLD_RANK", "MV2_COMM_WORLD_RANK", "PMIX_RANK", "ALPS_APP_PE"),
)
_MPIEXEC_VARIABLES = (
    "MPI_LOCALNRANKS",
    "PMI_ID",
    "OMPI_COMM_WORLD_SIZE",
    "MV2_COMM_WORLD_SIZE",
)  # not srun's
_SPIN_SECONDS = 2e-4
_LARGE_BYTES = 2**15  # arrays from this size on are gathered as they are, without copies
_GATHER_TAG = 1
_GRACE_SECONDS = 0.5  # after an alarm, for a barrier that other ranks have already passed


class _OtherRankFailed(BaseException):
    """Unwinds a rank to `World.together`, past any handler of ordinary errors."""


class World:
    """`comm` is an mpi4py communicator, or None for a single process. A run passes `warning` on to its user."""

    def __init__(self, comm: Any = None, warning: str = "") -> None:
        self.warning = warning
        self.comm: Any = comm.Dup() if comm else None
        self.rank: int = comm.Get_rank() if comm else 0
        self.size: int = comm.Get_size() if comm else 1
        self.waiting_cpu_seconds = 0.0
        self._alarms: Any = comm.Dup() if comm else None
        self._barriers = 0
        self._open_barriers: list[Any] = []
        self._abandoned: list[Any] = []  # their buffers must outlive them

    @property
    def is_root(self) -> bool:
        return self.rank == 0

    def wait(self, requests: list[Any]) -> None:
        """Complete requests. MPI's own wait spins, which starves other ranks on a shared core."""
        with self._waiting():
            self._poll(requests)

    def _poll(self, requests: list[Any]) -> None:
        began, alarmed = time.perf_counter(), math.inf
        for request in requests:
            while not request.Test():
                now = time.perf_counter()
                if now - began > _SPIN_SECONDS:
                    time.sleep(min((now - began) / 20, 2e-3))
                    alarmed = min(alarmed, now) if self._alarms.Iprobe() else alarmed
                    if now - alarmed > _GRACE_SECONDS:
                        self._abandoned += [
                            item for item in requests if item and item not in self._open_barriers
                        ]
                        raise _OtherRankFailed

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        """CPU time spent here is idle time, which the measure of imbalance leaves out."""
        began = time.thread_time()
        yield
        self.waiting_cpu_seconds += time.thread_time() - began

    def barrier(self) -> None:
        if self.comm:
            self._barriers += 1
            self._open_barriers = [self.comm.Ibarrier()]
            self.wait(self._open_barriers)

    def share(self, value: Value) -> list[Value]:
        """Every rank's value, in rank order, on every rank."""
        self.barrier()
        with self._waiting():
            return self.comm.allgather(value) if self.comm else [value]

    def gather(self, value: Value) -> list[Value]:
        """Every rank's value on the root; an empty list elsewhere."""
        if not self.comm:
            return [value]
        outline, large = (b"", []) if self.is_root else _pickled(value)
        self.barrier()
        with self._waiting():
            outlines = self.comm.gather((outline, [part.nbytes for part in large]))
        if not self.is_root:
            self.wait([self.comm.Isend(part, 0, _GATHER_TAG) for part in large])
            return []
        parts = [[np.empty(size, np.uint8) for size in sizes] for _, sizes in outlines]
        self.wait(
            [self.comm.Irecv(part, rank, _GATHER_TAG) for rank, own in enumerate(parts) for part in own]
        )
        others = (pickle.loads(outlines[rank][0], buffers=parts[rank]) for rank in range(1, self.size))
        return [value, *others]

    def broadcast(self, value: Value) -> Value:
        """The root's value."""
        self.barrier()
        return self.comm.bcast(value) if self.comm else value

    def maximum(self, value: float) -> float:
        return max(self.share(value))

    @contextmanager
    def together(self) -> Iterator[None]:
        """An error on any rank in this block is raised on all of them, and they can carry on afterwards."""
        error: Exception | None = None
        try:
            yield
            self.barrier()
            return
        except _OtherRankFailed:
            pass
        except Exception as caught:
            if not self.comm:
                raise
            error = caught
        errors = [found for found in self._recover(_portable(error)) if found]
        if all(isinstance(found, InputError) for found in errors):
            raise InputError(*(problem for found in errors for problem in found.problems))
        raise next(found for found in errors if not isinstance(found, InputError))

    def _recover(self, error: Exception | None) -> list[Any]:
        """Pass the alarm on, wait until every rank has it, and leave the half-used communicator behind."""
        hops = [2**power for power in range((self.size - 1).bit_length())]
        sent = [self._alarms.isend(None, (self.rank + hop) % self.size) for hop in hops]
        for hop in hops:
            while not self._alarms.Iprobe((self.rank - hop) % self.size):
                time.sleep(2e-3)
            self._alarms.recv(source=(self.rank - hop) % self.size)
        errors, counts = zip(*self._alarms.allgather((error, self._barriers)), strict=True)
        late = [self.comm.Ibarrier() for _ in range(max(counts) - self._barriers)]
        for request in (*sent, *self._open_barriers, *late):
            request.Wait()
        for request in self._abandoned:
            if request and not request.Test():
                request.Cancel()
                request.Free()
        self.comm, self._barriers = self._alarms.Dup(), 0
        return list(errors)


def _pickled(value: Any) -> tuple[bytes, list[memoryview]]:
    """A value's outline, and the memory of its large arrays."""
    large: list[memoryview] = []

    def stays_inside(buffer: pickle.PickleBuffer) -> bool:
        if (raw := buffer.raw()).nbytes >= _LARGE_BYTES:
            large.append(raw)
        return raw.nbytes < _LARGE_BYTES

    return pickle.dumps(value, protocol=5, buffer_callback=stays_inside), large


def _portable(error: Exception | None) -> Exception | None:
    """The error in a form that can be sent to other ranks, with its traceback as a note."""
    if error is None or isinstance(error, InputError | RunError):
        return error
    details = "".join(traceback.format_exception(error))
    try:
        portable = pickle.loads(pickle.dumps(error))
    except Exception:
        portable = RuntimeError(str(error))
    portable.add_note(f"On the rank where it happened:\n{details}")
    return portable


def launcher_rank() -> int:
    """This process's rank according to its launcher, known even where MPI cannot start."""
    return _from_environment((*_RANK_VARIABLES, "SLURM_PROCID")) or 0


def is_joined() -> bool:
    """Whether this process is in touch with the others that its launcher started."""
    return join_world.cache_info().currsize > 0


@cache
def join_world() -> World:
    """Start MPI if a launcher started this process, and refuse a launcher of another MPI library."""
    rank, tasks = _from_environment(_RANK_VARIABLES), _from_environment(("SLURM_STEP_NUM_TASKS",))
    launched = _from_environment(_SIZE_VARIABLES) or (None if "PMI_ID" in os.environ else tasks)
    if launched == 1 or (launched is None and rank is None) or _in_srun_shell():
        return World()
    # Slurm's own variables are also inherited by whatever a task starts, so they do not prove a launch.
    may_be_alone = rank is None and _from_environment(_SIZE_VARIABLES) is None and launcher_rank() == 0
    try:
        return _started_world(launched)
    except InputError:
        if not may_be_alone:
            raise
    return World(
        warning=f"Slurm's step has {tasks} tasks, but MPI finds no others, so this run has one rank. For more, "
        "start it with mpiexec, or with srun --mpi=pmi2 for MPICH or --mpi=pmix."
    )


def _in_srun_shell() -> bool:
    """Whether this was typed in the shell of `srun --pty`, whose other tasks would never join it."""
    at_terminal = "SLURM_PTY_PORT" in os.environ and any(map(os.isatty, (0, 1, 2)))
    return at_terminal and _from_environment(_MPIEXEC_VARIABLES) is None


def _started_world(launched: int | None) -> World:
    mpi = _library()
    version = mpi.Get_library_version()
    if not _would_abort(version):
        if not mpi.Is_initialized():
            mpi.Init_thread()
        if mpi.COMM_WORLD.Get_size() > 1:
            return World(mpi.COMM_WORLD)
    if (launched or launcher_rank() + 1) == 1:
        return World()
    library = " ".join(version.split()[:3]).rstrip(",")
    raise InputError(
        f"The launcher started {launched or 'several'} processes that cannot find each other: it belongs to "
        f"another MPI library than the one that mpi4py loads ({library}). Use that library's mpiexec, or point "
        "MPI4PY_LIBMPI at the launcher's libmpi."
        + (
            " With srun, try --mpi=pmi2 for MPICH, or --mpi=pmix."
            if "SLURM_STEP_NUM_TASKS" in os.environ
            else ""
        )
    )


def _library() -> Any:
    """mpi4py's MPI module, not yet started."""
    try:
        import mpi4py

        if "mpi4py.MPI" not in sys.modules:
            mpi4py.rc(initialize=False, finalize=True)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "suspicious MPI")  # on every rank; we say it once
            from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            "rtm was started by an MPI launcher, but mpi4py cannot load an MPI library. Load your cluster's "
            f"MPI module, or run `pip install mpich` and use its mpiexec. ({str(error).splitlines()[0]})"
        ) from None
    return MPI


def _would_abort(version: str) -> bool:
    """An MPICH built without PMIx ends the process when a launcher such as Open MPI's offers only that."""
    only_pmix = "PMIX_RANK" in os.environ and not {"PMI_FD", "PMI_PORT"} & os.environ.keys()
    return only_pmix and version.startswith("MPICH Version") and "pmix" not in version.lower()


def _from_environment(names: tuple[str, ...]) -> int | None:
    return next((int(os.environ[name]) for name in names if os.environ.get(name, "").isdecimal()), None)
