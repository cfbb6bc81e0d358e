"""For processes that visit scattered cells, which the processor cannot foresee."""

from rtm.compute.arrays import Array
from rtm.compute.jit import routine
from rtm.compute.simd import LANES, prefetch


@routine
def fetch_cell(field: Array, y: int, x: int, z: int) -> None:
    """Start to bring one cell of the state's gases or aerosol in from memory. Any index is safe."""
    size = field.strides[2] // field.itemsize
    first = ((y * field.shape[1] + x) * field.shape[2] + z) * size
    for offset in range(first, first + size, LANES):
        prefetch(field, offset)
