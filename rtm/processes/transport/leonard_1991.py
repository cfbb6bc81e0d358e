"""The mixing ratio of the air that leaves a cell: fifth order, under Leonard's (1991) universal limiter.

The coordinate is air mass, so uneven layers and map factors need no special care. Cells are named
along the flow: two behind, the donor, and two ahead.
"""

from rtm.compute.jit import inline
from rtm.compute.simd import Vector, maximum, minimum

Five = tuple[float, float, float, float, float]

_NO_LIMIT = 1e6


@inline
def face_weights(masses: Five, leaving: float) -> tuple[float, float, float, float]:
    """Weights of the four differences between five cells, for the excess of leaving air over the donor.

    This is Newton's form of the polynomial through the cumulative amount at the six faces, with the
    divided differences expanded from the highest down. `masses` and `leaving` are kg of air.
    """
    a, b, c, d, e = masses
    second = c - leaving
    third = second * (-leaving - d)
    fourth = third * (b + c - leaving)
    fifth = fourth * (-leaving - d - e) / (a + b + c + d + e)
    fourth_ahead, fourth_behind = (fourth + fifth) / (b + c + d + e), -fifth / (a + b + c + d)
    ahead, behind = fourth_ahead / (c + d + e), -fourth_behind / (a + b + c)
    centre = (third - fourth_ahead + fourth_behind) / (b + c + d)
    return (
        -behind / (a + b),
        (behind - centre) / (b + c),
        (second + centre - ahead) / (c + d),
        ahead / (d + e),
    )


@inline
def slope_weights(behind: float, donor: float, ahead: float, leaving: float) -> tuple[float, float]:
    """Weights of the differences behind and ahead, for the rise from a cell's centre to its face.

    The straight line gives the leaving air the same mean as the parabola through the three cells does.
    """
    curved = (leaving + ahead) / (behind + donor + ahead)
    return donor * curved / (behind + donor), donor * (1 - curved) / (donor + ahead)


@inline
def upstream_limit(staying: float, leaving: float) -> float:
    """How many times the difference behind the excess may be, before the staying air passes that cell."""
    return min(staying / leaving, _NO_LIMIT)


@inline
def limited(value: Vector, first: Vector, second: Vector) -> Vector:
    """`value`, kept between zero and the smaller bound; zero if the bounds differ in sign."""
    lowest, highest = minimum(maximum(first, second), 0.0), maximum(minimum(first, second), 0.0)
    return minimum(maximum(value, lowest), highest)
