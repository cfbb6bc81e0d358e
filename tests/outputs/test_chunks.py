import netCDF4
import numpy as np
import pytest

from rtm.outputs.chunks import ChecksummedRows, Record, opened
from rtm.outputs.files import create
from rtm.outputs.table import Column, Layout


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_the_netcdf_library_reads_back_every_bit(tmp_path, dtype):
    """Noise, zeros and smooth values, in chunks that do not divide the bins or the layers."""
    field = Column(("time", "bin", "z", "y", "x"), {}, dtype=dtype, chunks=(1, 3, 2, 150, 140))
    sizes = {"time": None, "bin": 4, "z": 5, "y": 150, "x": 140}
    layout = Layout({}, sizes, {"time": Column(("time",), {}), "field": field})
    create(tmp_path / "file.nc", layout).close()
    values = np.random.default_rng(0).lognormal(0, 9, (2, 4, 5, 150, 140)).astype(dtype)
    values[0, 1], values[1, :3] = 0, np.linspace(1, 2, 140)
    for time, fields in enumerate(values):
        with Record(tmp_path / "file.nc", layout, 60.0 * time) as record:
            for bottom in (0, 2, 4):
                record.write({"field": fields[:, bottom : bottom + 2]}, bottom)
    with netCDF4.Dataset(tmp_path / "file.nc") as file:
        np.testing.assert_array_equal(file["field"][:], values)
        assert list(file["time"][:]) == [0, 60]
    assert (tmp_path / "file.nc").stat().st_size < values.nbytes  # although the edge chunks are padded


@pytest.mark.parametrize(("dtype", "depth"), [("float64", 9001), ("float32", 5), ("int8", 5)])
def test_the_netcdf_library_accepts_the_checksums(tmp_path, dtype, depth):
    """Noise, zeros, and sums that the modulus divides; in long chunks, and in those of an odd length."""
    size = np.dtype(dtype).itemsize * depth
    values = np.random.default_rng(0).integers(0, 256, (5, 7, size), np.uint8)
    values[1], values[2] = 0, 255
    with netCDF4.Dataset(tmp_path / "file.nc", "w") as file:
        for name, length in zip("yxz", (5, 7, depth), strict=True):
            file.createDimension(name, length)
        file.createVariable("field", dtype, tuple("yxz"), fletcher32=True, chunksizes=(1, 3, depth))
    with opened(tmp_path / "file.nc") as file:
        writer = ChecksummedRows(file["field"], 3)
        for first in (0, 3):
            writer.write(first, values[first : first + 3].view(dtype))
    with netCDF4.Dataset(tmp_path / "file.nc") as file:
        file.set_auto_mask(False)
        assert file["field"].filters()["fletcher32"]
        np.testing.assert_array_equal(file["field"][:].view(np.uint8), values)
