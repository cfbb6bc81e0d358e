"""Each formula can be plotted: on an array it gives what it gives number by number."""

import numpy as np
import pytest

from rtm.physics import (
    air,
    eddy_diffusivity,
    koehler,
    moist_air,
    moist_ascent,
    monin_obukhov,
    morales_nenes_2014,
    particle_motion,
    scavenging,
    sulfur_iv,
    surface_layer,
    wesely_1989,
    zhang_2001,
)

GRASS = zhang_2001.collector("emerson-2020", 5, True)
WATER = sulfur_iv.cloud_water(283.0, 9e4, 3e-7)

# Of x, which goes from 0 to 1 and crosses each formula's branches.
FORMULAS = [
    lambda x: air.mean_free_path(200 + 100 * x, 1e5),
    lambda x: eddy_diffusivity.holtslag_boville_1993(1500 * x, 1000.0, 0.3, 0.01 * (x - 0.3)),
    lambda x: eddy_diffusivity.local_closure(300.0, 1e-4, stratification=1e-4 * (x - 0.5)),
    lambda x: eddy_diffusivity.saturated_stratification(1e-4, 260 + 30 * x, 0.005),
    lambda x: koehler.critical_diameter(0.01 * x, x, 283.0),
    lambda x: koehler.critical_supersaturation(1e-7, x, 283.0),
    lambda x: moist_air.mixing_ratio(7e4 * x, 1e5),
    lambda x: moist_ascent.rise_to_condensation(290.0, x),
    lambda x: monin_obukhov.profile(10.0, 0.1, 0.1 * (x - 0.5), heat=True),
    lambda x: morales_nenes_2014.population_splits(morales_nenes_2014.ascent(283.0, 9e4, 3 * x), 2e-3),
    lambda x: morales_nenes_2014.critical_supersaturations(1e-7, x, 2e-9),
    lambda x: particle_motion.mobility(1e-6 * x, 1.8e-5, 6.5e-8),
    lambda x: scavenging.rain_washout_laakso_2003(1e-7, 0.01 * x**3),
    lambda x: scavenging.snow_washout_kyro_2009(2e-6 * x, 1e-4 * x),
    lambda x: scavenging.gas_washout(1e-3 * x),
    lambda x: scavenging.cloud_passage(x, 3600.0, 900.0),
    lambda x: sulfur_iv.so2_solubility(sulfur_iv.cloud_water(260 + 30 * x, 9e4, 3e-7), 1e-5),
    lambda x: sulfur_iv.guess_acidity(WATER, sulfur_iv.Solutes(1e-4, 1e-4, 5e-4 * x, 0.0)),
    lambda x: sulfur_iv.solve_acidity(WATER, sulfur_iv.Solutes(1e-4, 1e-4, 5e-4 * x, 0.0), 1e-5),
    lambda x: sulfur_iv.oxidation_constants(WATER, 1e-4 * x),
    lambda x: sulfur_iv.metal_catalysis_martin_good_1991(1e-7 * x, 1e-8, 1e-4),
    lambda x: surface_layer.aerodynamic_resistance(30.0, 0.1, 0.3, 0.2 * (x - 0.5)),
    lambda x: wesely_1989.stomatal_resistance(60.0, 500.0, 60 * x - 10, wesely_1989.DRY),
    lambda x: wesely_1989.frost_resistance(10 * x - 10),
    lambda x: zhang_2001.surface_conductance(GRASS, -14.0, 12.0, 1e-4, x, 1.5e-5, False),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("formula", FORMULAS)
def test_an_array_gives_what_its_numbers_give(formula):
    points = np.linspace(0.05, 1, 6).reshape(2, 3)
    one_by_one = np.array([[formula(x) for x in row] for row in points.tolist()]).reshape(2, 3, -1)
    assert np.ptp(one_by_one[..., 0]) > 0
    at_once = np.reshape(formula(points), (-1, 2, 3))
    np.testing.assert_allclose(np.moveaxis(at_once, 0, -1), one_by_one, rtol=1e-13)
