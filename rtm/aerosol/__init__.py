"""How particles are represented, behind the few operations that processes need.

| Operation | In Python, from `setup.aerosol` | In a kernel, on one `cell[row, bin]` |
|---|---|---|
| Dry and wet sizes | `size_table`, `new_sizes` | `particle_sizes` |
| Adding a lognormal mode | `mode` | |
| Moving what has grown or shrunk | `new_remap` | `regrid` |
| Putting right what a user has changed | `repair` | |
| Counts and masses above a cut | `new_sizing` | `size_cell`, `shares_over`, `share_of` |

Only the sectional microphysics reaches past these, into `rtm.aerosol.sectional`.
"""

from rtm.aerosol.representation import Representation
from rtm.aerosol.sectional.particle_size import (
    DRY_DIAMETER,
    DRY_MASS,
    KAPPA,
    MOLES_PER_KG,
    WATER_MASS,
    WET_DIAMETER,
    particle_sizes,
)
from rtm.aerosol.sectional.remap import Remap, regrid
from rtm.aerosol.sectional.repair import REPAIRS, dry_mass
from rtm.aerosol.sectional.representation import Sectional
from rtm.aerosol.sectional.size_cuts import PER_VOLUME, TOTAL_MASS, Sizing, share_of, shares_over, size_cell

__all__ = [
    "Representation", "Sectional",
    "particle_sizes", "DRY_DIAMETER", "DRY_MASS", "KAPPA", "MOLES_PER_KG", "WATER_MASS", "WET_DIAMETER",
    "regrid", "dry_mass", "Remap", "REPAIRS",
    "size_cell", "share_of", "shares_over", "Sizing", "PER_VOLUME", "TOTAL_MASS",
]  # fmt: skip
