import resource
import shutil
import signal
import subprocess
from contextlib import contextmanager

import numpy as np
import pytest
import xarray as xr

import rtm as api
from tests.driver.commands import SMALL, assert_same_run, contents, environment, record, rtm, words


@contextmanager
def started(directory, *more, ranks=1):
    """A run, once it has begun to step."""
    command = words("run", SMALL, "--output", directory, *more, ranks=ranks)
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, env=environment(), text=True, **pipes) as process:
        try:
            assert any(line.startswith("Stepping") for line in process.stdout)
            yield process
        finally:
            process.terminate()


def launcher_is_open_mpi():
    version = subprocess.run([words(ranks=2)[0], "--version"], capture_output=True, text=True).stdout
    return "open-mpi" in version.lower()


def assert_output_opens(directory):
    for path in directory.glob("*.nc"):
        assert xr.load_dataset(path).time.size > 0


def test_a_run_stopped_between_weather_records_resumes_on_other_ranks(reference, tmp_path):
    done = rtm("run", SMALL, "--output", tmp_path, "--set", "max_wall_time=1 ms", ranks=2, status=3)
    assert done.stderr.count("max_wall_time") == 1
    assert (record(tmp_path)["status"], record(tmp_path)["reached"]) == ("stopped", "2008-05-01T22:15Z")
    rtm("run", SMALL, "--output", tmp_path, "--resume", ranks=3)
    assert record(tmp_path)["status"] == "complete"
    assert_same_run(tmp_path, reference)


def test_resuming_to_a_later_end_passes_over_a_damaged_checkpoint(reference, tmp_path):
    api.run(SMALL, {"duration": "2 h", "checkpoint.every": "1 h"}, tmp_path).close()
    newest = max((tmp_path / "restart").iterdir())
    content = bytearray(newest.read_bytes())
    content[len(content) // 2] ^= 1
    newest.write_bytes(content)
    with pytest.warns(UserWarning, match="damaged"):
        api.run(SMALL, output=tmp_path, resume=True).close()
    assert record(tmp_path)["steps"] == 8
    assert_same_run(tmp_path, reference)


def test_a_result_is_never_touched_unasked(reference, tmp_path):
    directory = shutil.copytree(reference, tmp_path / "copy")
    (directory / "notes.txt").write_text("mine")
    before = contents(directory)
    with pytest.raises(api.InputError, match="--resume or --overwrite"):
        api.run(SMALL, output=directory)
    with pytest.raises(api.InputError, match=r"aerosol\.nucleation\.0\.scale"):
        api.run(SMALL, {"aerosol.nucleation.0.scale": 1}, directory, resume=True)
    with pytest.raises(api.InputError, match="N01"):
        api.run(SMALL, {"output.variables": ["N01"]}, directory, overwrite=True)
    assert contents(directory) == before
    api.run(SMALL, {"duration": "15 min"}, directory, overwrite=True).close()
    assert (directory / "notes.txt").exists() and not (directory / "fields_2008-05-02.nc").exists()


def test_resuming_a_finished_run_changes_nothing(reference, tmp_path):
    directory = shutil.copytree(reference, tmp_path / "copy")
    (directory / "report.html").write_text("made afterwards")
    before = contents(directory)
    assert "already complete" in rtm("run", SMALL, "--output", directory, "--resume", ranks=2).stdout
    assert contents(directory) == before


def test_a_run_that_ended_between_two_records_is_extended_as_if_it_had_not(reference, tmp_path):
    with api.run(SMALL, {"duration": "90 min"}, tmp_path) as short:
        assert short.time.size == 3
    api.run(SMALL, output=tmp_path, resume=True).close()
    assert_same_run(tmp_path, reference)


def test_input_files_may_move_but_not_change(tmp_path):
    profile = tmp_path / "air.csv"
    profile.write_text('VNAME,UNITS,LAYER01,LAYER02\n"ZH","m",0,4000\n"O3","ppmV",0.030,0.050\n')
    settings = {"boundary": str(profile), "output.variables": ["O3"], "duration": "15 min"}
    api.run(SMALL, settings, tmp_path / "run").close()
    moved = profile.rename(tmp_path / "moved.csv")
    api.run(
        SMALL, settings | {"boundary": str(moved), "duration": "30 min"}, tmp_path / "run", resume=True
    ).close()
    assert record(tmp_path / "run")["steps"] == 1
    moved.write_text(moved.read_text().replace("30", "31"))
    with pytest.raises(api.InputError, match="boundary.*moved.csv has changed"):
        api.run(SMALL, settings | {"boundary": str(moved), "duration": "1 h"}, tmp_path / "run", resume=True)


def test_output_that_has_gone_is_reported(tmp_path):
    api.run(SMALL, {"duration": "15 min", "output.variables": ["O3"]}, tmp_path).close()
    (tmp_path / "budget.nc").unlink()
    with pytest.warns(UserWarning, match="no longer has budget.nc,"):
        api.run(SMALL, {"duration": "30 min", "output.variables": ["O3"]}, tmp_path, resume=True).close()


@pytest.mark.parametrize(
    ("number", "ranks"),
    [(signal.SIGTERM, 1), (signal.SIGINT, 1), (signal.SIGTERM, 2), (signal.SIGINT, 2), (signal.SIGUSR1, 2)],
)
def test_a_signal_leaves_a_checkpoint(tmp_path, number, ranks):
    """With several ranks it is sent to mpiexec."""
    if ranks > 1 and number != signal.SIGUSR1 and launcher_is_open_mpi():
        pytest.skip("Open MPI's launcher answers this signal by killing its ranks")
    with started(tmp_path, "--set=duration=2400 h", "--set=output.variables=[O3]", ranks=ranks) as process:
        with pytest.raises(api.InputError, match="in use"):
            api.run(SMALL, output=tmp_path, overwrite=True)
        process.send_signal(number)
        said = process.stdout.read()
        assert (said.count(f"Stopped by {number.name}"), process.wait()) == (1, 3), said
    assert record(tmp_path)["status"] == "stopped" and any(tmp_path.glob("restart/checkpoint_*.nc"))
    assert_output_opens(tmp_path)


def test_killed_runs_resume_to_the_same_bits(reference, tmp_path):
    """Twenty kills, half of them within a write. A run is killed and resumed until it reaches its end."""
    random, kills, runs, resumable = np.random.default_rng(0), 0, 0, 0
    command = words(module="tests.driver.doomed")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=environment(), text=True, **pipes) as doomed:

        def status(kind, count, directory):
            print(kind, count, directory, file=doomed.stdin, flush=True)
            return int(doomed.stdout.readline())

        while kills < 20:
            directory, (kind, most) = tmp_path / str(runs), [("write", 20), ("call", 1000)][kills % 2]
            ended = status(kind, random.integers(1, most), directory)
            assert ended in (0, -signal.SIGKILL)
            assert_output_opens(directory)
            kills += ended != 0
            resumable += ended != 0 and any(directory.glob("restart/checkpoint_*.nc"))
            if ended == 0 or kills == 20:
                assert status("write", 0, directory) == 0
                assert_same_run(directory, reference)
                assert not any(directory.rglob(".*.partial")) and not any(directory.glob(".*.working"))
                runs += 1
    assert resumable >= 10


def test_a_full_disk_is_explained_and_costs_nothing(reference, tmp_path):
    api.run(SMALL, {"duration": "1 h"}, tmp_path).close()
    limit = max(path.stat().st_size for path in tmp_path.glob("*.nc")) + 20_000
    done = rtm("run", SMALL, "--output", tmp_path, "--resume", status=1,
               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))  # fmt: skip
    assert "--resume" in done.stderr and record(tmp_path)["status"] == "failed"
    assert_output_opens(tmp_path)
    api.run(SMALL, output=tmp_path, resume=True).close()
    assert_same_run(tmp_path, reference)
