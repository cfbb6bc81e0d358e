"""The shipped cases of the five papers are valid, match what the papers state, and run."""

import numpy as np
import pytest

import rtm
from rtm.config.experiment import load_experiment
from rtm.config.loading import load_case

pytestmark = pytest.mark.filterwarnings("ignore")

REGIONAL = (
    "fountoukis-2012",
    "sotiropoulou-2006",
    "sotiropoulou-2006-marseille",
    "chang-2009",
    "westervelt-2013",
)
TWO_STEPS = {"duration": "30 min", "output.every": "30 min"}
DAY = 86400


def base_of(name):
    return load_experiment(name).variants[0].case


@pytest.mark.parametrize(
    ("name", "cells", "bins", "days"),
    [
        ("fountoukis-2012", (150, 162, 14), 41, 31),
        ("sotiropoulou-2006", (92, 92, 10), 8, 4),
        ("sotiropoulou-2006-marseille", (64, 68, 10), 8, 4),
        ("chang-2009", (95, 60, 21), 36, 92),
        ("westervelt-2013", (34, 14, 30), 40, 426),
    ],
)
def test_full_case_has_the_stated_grid_bins_and_period(name, cells, bins, days):
    case = base_of(name)
    assert (case.domain.nx, case.domain.ny, len(case.domain.layer_tops)) == cells
    assert case.aerosol.size_bins().count == bins
    assert case.stop - case.start == days * DAY


@pytest.mark.parametrize("name", [*REGIONAL, "gaydos-2005"])
def test_variants_differ_and_the_coarse_experiment_keeps_their_physics(name):
    full, coarse = load_experiment(name).variants, load_experiment(f"{name}-coarse").variants
    resolution = {
        "start": True,
        "end": True,
        "duration": True,
        "domain": True,
        "output": {"directory", "spin_up"},
    }
    if name == "gaydos-2005":
        resolution["aerosol"] = {"bins"}
    physics = [variant.case.model_dump_json(exclude=resolution) for variant in full]
    assert physics == [variant.case.model_dump_json(exclude=resolution) for variant in coarse]
    assert len(set(physics)) == len(physics)


@pytest.mark.parametrize("name", REGIONAL)
def test_coarse_domain_covers_the_same_area(name):
    full, coarse = base_of(name).domain, base_of(f"{name}-coarse").domain
    assert coarse.centre == full.centre
    fine, wide = full.grid(), coarse.grid()
    assert (wide.nx * wide.dx, wide.ny * wide.dy) == pytest.approx((fine.nx * fine.dx, fine.ny * fine.dy))


@pytest.mark.parametrize("name", REGIONAL)
def test_coarse_base_steps_and_is_labelled_synthetic(name, tmp_path):
    case = base_of(f"{name}-coarse").model_dump(mode="json", by_alias=True)
    fields = rtm.run(case, TWO_STEPS | {"domain.layer_tops": ["100 m", "1000 m", "3000 m"]}, tmp_path)
    assert "synthetic" in fields.attrs
    assert fields.sizes["time"] == 2
    assert (fields.N_total > 0).all()


def test_nest_starts_from_the_outer_run(tmp_path):
    shallow = TWO_STEPS | {"start": "2004-07-01T00:00Z", "domain.layer_tops": ["100 m", "1000 m", "3000 m"]}
    outer_case = base_of("chang-2009-coarse").model_dump(mode="json", by_alias=True)
    outer = rtm.run(outer_case, shallow | {"output.variables": "all"}, tmp_path / "outer")
    feeds = {"initial": str(tmp_path / "outer"), "boundary": str(tmp_path / "outer")}
    nest = rtm.run("chang-2009-nest-coarse", shallow | feeds, tmp_path / "nest")
    assert float(nest.N100[0, 0].mean()) == pytest.approx(float(outer.N100[0, 0].mean()), rel=0.05)
    assert load_case("chang-2009-nest", feeds).domain.grid().dx == 12e3


def test_override_reaches_into_a_named_organic_scheme():
    products = load_experiment("sotiropoulou-2006").variant("enthalpy-25").case.organics.scheme.products
    assert products["soa_oh"].enthalpy == pytest.approx(25 * 4184)
    assert products["soa_oh"].saturation == pytest.approx(1e-9 / 0.08)  # the rest of Table 1 stays


def test_pittsburgh_in_july_nucleates_only_with_ammonia():
    """Gaydos et al. (2005), sections 5.1, 5.4 and 6."""
    experiment = load_experiment("gaydos-2005-coarse", {"duration": "12 h"})
    gain = {}
    for name in ("base", "vehkamaki", "nh3-down-40"):
        n10 = rtm.box(experiment.variant(name).case.model_dump(mode="json", by_alias=True)).N10.values
        gain[name] = n10.max() - n10[0]
    assert gain["base"] > 2000  # cm-3, the paper's noise in an hour
    assert gain["vehkamaki"] < 2000
    assert gain["nh3-down-40"] < 2000


@pytest.mark.parametrize("name", ["gaydos-2005", "gaydos-2005-january"])
def test_full_box_steps_with_221_bins(name):
    parcel = rtm.box(base_of(name).model_dump(mode="json", by_alias=True), {"duration": "15 h"})
    assert parcel.sizes["bin"] == 221
    assert np.isfinite(parcel.number).all()
    assert parcel.N3.max() > 2 * parcel.N3[0]
