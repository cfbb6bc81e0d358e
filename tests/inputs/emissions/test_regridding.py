"""Regridding conserves with no rescaling, and agrees with a brute-force subdivision of each cell."""

import numpy as np
import pytest

from rtm.core import projections
from rtm.core.grid import Grid, Tile
from rtm.inputs.regrid import SourceGrid, weights_for

POLAR = projections.polar_stereographic(60, -98)
GRIDS = {
    "lambert": Grid.centred(projections.lambert(30, 60, 10, 45), 12, 50, 70e3, 70e3, 6, 5),
    "southern lambert": Grid.centred(projections.lambert(-15, -40, 133, -27), 148, -23, 40e3, 40e3, 6, 5),
    "mercator on the date line": Grid.centred(projections.mercator(10, 180), 180, -5, 90e3, 90e3, 6, 5),
    "rotated, on the prime meridian": Grid.centred(
        projections.rotated_stereographic(5, 53), 0, 51, 50e3, 50e3, 5, 5
    ),
    "pole in a cell": Grid.centred(POLAR, 0, 90, 108e3, 108e3, 5, 5),
    "pole on a corner": Grid.centred(POLAR, 0, 90, 108e3, 108e3, 6, 6),
    "pole on an edge": Grid.centred(POLAR, 0, 90, 108e3, 108e3, 6, 5),
    "pole off centre": Grid.centred(POLAR, 33, 89.7, 108e3, 108e3, 6, 5),
    "south pole": Grid.centred(projections.polar_stereographic(-71, 0), 100, -89.8, 120e3, 120e3, 5, 6),
    "degrees on the date line": Grid(projections.LATITUDE_LONGITUDE, 177.3, 60.2, 0.9, 0.7, 6, 5),
}
WORLDS = {
    "0 to 360": (np.arange(-89.75, 90, 0.5), np.arange(0.25, 360, 0.5)),
    "-180 to 180, descending, centred on the poles": (
        np.arange(90, -90.1, -0.5),
        np.arange(179.5, -180.1, -0.5),
    ),
}


def regridded(source, grid, values, per_area, tile=None):
    tile = tile or grid.whole
    weights = weights_for(source, grid, tile)
    return weights.totals(weights.pick(lambda rows, columns: values[rows, columns]), per_area).reshape(
        tile.shape
    )


def subdivided(grid, flux_at, parts=120):
    fine = Grid(
        grid.proj, grid.x0, grid.y0, grid.dx / parts, grid.dy / parts, grid.nx * parts, grid.ny * parts
    )
    coarse_area = Grid(
        grid.proj, grid.x0, grid.y0, grid.dx / 10, grid.dy / 10, grid.nx * 10, grid.ny * 10
    ).area
    area = np.kron(coarse_area, np.ones((parts // 10, parts // 10))) * (10 / parts) ** 2
    return (flux_at(*fine.lonlat) * area).reshape(grid.ny, parts, grid.nx, parts).sum(axis=(1, 3))


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("name", GRIDS)
def test_cells_match_a_subdivision_and_totals_are_kept(name, world):
    grid, (lat, lon) = GRIDS[name], WORLDS[world]
    source, _ = SourceGrid.from_centres(lat, lon)
    flux = np.random.default_rng(1).lognormal(0, 0.7, source.shape)

    def flux_at(at_lon, at_lat):
        row = np.round((at_lat - lat[0]) / (lat[1] - lat[0])).astype(int)
        return flux[row, np.round((at_lon - lon[0]) / (lon[1] - lon[0])).astype(int) % len(lon)]

    parts = (
        360 if name == "pole on a corner" else 120
    )  # there, a whole diagonal of samples shares one meridian
    np.testing.assert_allclose(
        regridded(source, grid, flux, True), subdivided(grid, flux_at, parts), rtol=0.01
    )

    y, x = grid.to_index(*np.meshgrid(lon, lat))
    well_inside = (y > 1) & (y < grid.ny - 1) & (x > 1) & (x < grid.nx - 1)
    assert well_inside.sum() > 3
    assert regridded(source, grid, flux * well_inside, False).sum() == pytest.approx(
        flux[well_inside].sum(), rel=1e-10
    )


@pytest.mark.parametrize("name", ["lambert", "pole off centre", "mercator on the date line"])
def test_a_projected_source_on_the_whole_globe(name):
    native = GRIDS[name]
    amounts = np.random.default_rng(2).random((native.ny, native.nx))
    globe = Grid(projections.LATITUDE_LONGITUDE, -180.0, -90.0, 10.0, 10.0, 36, 18)
    assert regridded(SourceGrid.of(native), globe, amounts, False).sum() == pytest.approx(
        amounts.sum(), rel=1e-10
    )


def test_a_projected_source_on_another_projection():
    native = GRIDS["lambert"]
    grid = Grid.centred(POLAR, 12, 50, 45e3, 45e3, 4, 4)
    flux = np.random.default_rng(3).random((native.ny, native.nx)) + 0.2
    expected = subdivided(grid, lambda lon, lat: flux[tuple(np.floor(native.to_index(lon, lat)).astype(int))])
    np.testing.assert_allclose(regridded(SourceGrid.of(native), grid, flux, True), expected, rtol=0.01)


def test_a_regional_source_across_the_date_line():
    source, _ = SourceGrid.from_centres(np.array([61.5, 62.5]), np.array([178.5, 179.5, -179.5, -178.5]))
    amounts = np.arange(1.0, 9).reshape(2, 4)
    grid = Grid(projections.LATITUDE_LONGITUDE, -183.0, 61.0, 1.0, 1.0, 6, 2)
    np.testing.assert_allclose(
        regridded(source, grid, amounts, False), np.pad(amounts, ((0, 0), (1, 1))), atol=1e-12
    )


@pytest.mark.parametrize("name", ["lambert", "pole on a corner"])
def test_a_tile_gets_the_bits_of_the_whole_and_weights_are_made_once(name):
    source, _ = SourceGrid.from_centres(*WORLDS["0 to 360"])
    grid, tile, flux = GRIDS[name], Tile(1, 4, 2, 5), np.random.default_rng(4).random(source.shape)
    assert np.array_equal(
        regridded(source, grid, flux, True, tile), regridded(source, grid, flux, True)[tile.window]
    )
    again, _ = SourceGrid.from_centres(*WORLDS["0 to 360"])
    assert weights_for(again, grid, tile) is weights_for(source, grid, tile)
