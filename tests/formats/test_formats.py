"""Files of every released format open and resume. The folders here are synthetic, and are never remade."""

import json
import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import rtm as api
from rtm.config.former_defaults import FORMER_DEFAULTS
from rtm.config.loading import load_case
from rtm.core.tracers import Gas, Species
from rtm.driver import contents
from rtm.driver.finished import case_differences
from rtm.inputs.inspection import describe
from rtm.outputs import budget as budget_module
from rtm.outputs.checkpoint import CHECKPOINT_VERSION
from rtm.outputs.reading import open_output
from rtm.outputs.table import FORMAT_VERSION
from rtm.processes.microphysics import Microphysics
from rtm.processes.needs import Needs

HERE = Path(__file__).parent
AS_TYPED = HERE / "as-typed.yaml"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(params=range(1, max(FORMAT_VERSION, CHECKPOINT_VERSION) + 1))
def old(request, tmp_path):
    return shutil.copytree(HERE / f"format-{request.param}", tmp_path / "run")


def checkpoint(directory):
    return netCDF4.Dataset(next(directory.glob("restart/*.nc")), "a")


def resumed(directory, **overrides):
    with api.run(directory / "case.yaml", {"duration": "1 h"} | overrides, directory, resume=True) as fields:
        assert json.loads((directory / "run.json").read_text())["steps"] == 1
        return fields.load()


def assert_budgets_close(directory):
    """Across the checkpoint, which lies within the last interval."""
    budget = xr.load_dataset(directory / "budget.nc").sel(quantity=["SO2", "sulfate", "number"])
    error = budget.burden.diff("time") - budget.budget.sum("process")
    assert budget.time.size == 3 and (abs(error) < 1e-8 * budget.burden.max("time")).all()


def test_output_opens(old):
    with api.open_run(old) as fields:
        assert fields.number.dims == ("time", "bin", "z", "y", "x") and fields.time.size == 3
        np.testing.assert_allclose(fields.SO2[0], 2, rtol=1e-6)
        np.testing.assert_allclose(fields.N_total[0], 1000, rtol=1e-3)
    with open_output(old / "sites.nc") as sites:
        assert 60 < sites.diameter[sites.number.sel(site="middle")[0].argmax("bin").item()] < 110


def test_sites_are_read_as_measurements_are(old):
    for source in (old, old / "sites.nc"):
        sizes = api.read_sizes(source)
        widths = np.log10(sizes.diameter_bounds[:, 1] / sizes.diameter_bounds[:, 0])
        assert sizes.dndlogd.dims == ("time", "diameter")
        assert float((sizes.dndlogd[0] * widths).sum()) == pytest.approx(1000, rel=1e-3)
    for source, site, words in ((old / "budget.nc", None, "a run's budgets"), (old, "midle", "'middle'")):
        with pytest.raises(api.InputError, match=words):
            api.read_sizes(source, site=site)
    with pytest.raises(api.InputError, match="no option but `site`"):
        api.read_sizes(old, variable="number_by_tag")


def test_inspect_knows_every_file_of_a_run(old):
    found = {path.name[:6]: describe(path) for path in old.rglob("*.nc")}
    formats = {
        "budget": "rtm budgets",
        "sites.": "rtm sites",
        "checkp": "rtm checkpoint",
        "fields": "rtm run",
    }
    assert {name: one["format"] for name, one in found.items()} == formats
    assert found["sites."]["site"] == ["middle"] and found["budget"]["times"]["count"] == 3
    assert found["budget"]["times"]["first"] == "2008-05-01T10:00:00Z"


def test_a_checkpoint_resumes(old):
    with api.open_run(old) as fields:
        before = fields.load()
    after = resumed(old)
    assert list((after.time - after.time[0]) / np.timedelta64(1, "m")) == [0, 30, 60]
    np.testing.assert_array_equal(after.number[:2], before.number[:2])
    np.testing.assert_allclose(after.SO2[-1], before.SO2[-1], rtol=0.25)
    assert xr.load_dataset(old / "sites.nc").time.size == 5
    assert_budgets_close(old)


def test_the_users_own_case_resumes_whatever_defaults_have_changed(old, tmp_path):
    """If this fails after a change of default, add the old value to FORMER_DEFAULTS."""
    wanted = resumed(shutil.copytree(old, tmp_path / "unchanged"))
    with api.run(AS_TYPED, {"duration": "1 h"}, old, resume=True) as fields:
        xr.testing.assert_equal(fields, wanted)


def test_a_default_that_a_release_has_changed_stays_as_it_was(old, tmp_path, monkeypatch):
    """The run began with the accommodation that is here made out to be the former default."""
    key = "aerosol.accommodation.ammonia"
    with checkpoint(old) as file:
        file.case = file.case.replace('"ammonia": 0.08', '"ammonia": 0.5')
    with pytest.raises(api.InputError, match=f"{key} was 0.5 and is now 0.08"):
        api.run(AS_TYPED, {"duration": "1 h"}, old, resume=True)
    monkeypatch.setitem(FORMER_DEFAULTS, key, 0.5)
    with pytest.raises(api.InputError, match=f"{key} was 0.5 and is now 0.08"):
        api.run(AS_TYPED, {"duration": "1 h", key: 0.08}, old, resume=True)
    for duration in ("45 min", "1 h", "75 min"):
        api.run(AS_TYPED, {"duration": duration}, old, resume=True).close()
    assert load_case(old / "case.yaml").aerosol.accommodation.ammonia == 0.5
    assert f"{key}: stays at 0.5" in " ".join(json.loads((old / "run.json").read_text())["warnings"])


def test_settings_that_a_release_has_added_are_no_change_even_where_a_file_has_moved():
    case = load_case(AS_TYPED)
    stored = case.model_dump(mode="json", by_alias=True)
    del stored["vapours"], stored["aerosol"]["nucleation"][0]["region"]
    stored["chemistry"]["mechanism"] = "/gone/sulfur.yaml"
    assert not case_differences(stored, case, ["chemistry.mechanism"])
    changed = load_case(AS_TYPED, {"aerosol.nucleation.0.region": "boundary-layer"})
    assert "nucleation.0.region" in " ".join(case_differences(stored, changed, ["chemistry.mechanism"]))


def test_a_remembered_field_that_a_release_has_added(old, monkeypatch):
    monkeypatch.setattr(Microphysics, "needs", Microphysics.needs + Needs(fields=("novel",)))
    resumed(old)
    assert "novel, which start at zero" in " ".join(json.loads((old / "run.json").read_text())["warnings"])


def test_fields_that_a_release_has_dropped_added_or_reshaped(old, tmp_path):
    wanted = resumed(shutil.copytree(old, tmp_path / "unchanged"))
    with checkpoint(old) as file:
        file.source = "rtm 0.0.1"
        file.renameVariable("field_acid_produced", "field_forgotten")
        file.renameVariable("field_dry_deposited", "field_forgotten_too")
        file.createVariable("field_dry_deposited", "f4", file["air_mass"].dimensions)[:] = 1
    xr.testing.assert_equal(resumed(old), wanted)
    warnings = " ".join(json.loads((old / "run.json").read_text())["warnings"])
    assert "'dry_deposited' in an outdated form" in warnings and "made by rtm 0.0.1" in warnings


def test_a_process_that_a_release_has_added(old, monkeypatch):
    monkeypatch.setattr(budget_module, "PROCESSES", ("new", *budget_module.PROCESSES))
    resumed(old)
    assert not xr.load_dataset(old / "budget.nc").budget.sel(process="new").any()
    assert_budgets_close(old)


def test_gases_and_species_that_a_release_has_added(old, tmp_path, monkeypatch):
    """They come before the last stored ones, and a ninth gas also lengthens the gas axis."""
    wanted, tracers = resumed(shutil.copytree(old, tmp_path / "unchanged")), contents.Tracers
    gas, species = Gas("XA", 0.1, effective_henry=1.0), Species("xa", 0.1, 1500.0, 0.1)

    def with_more(gases, known, *rest, **named):
        return tracers((gas, *gases), (*known, species), *rest, **named)

    monkeypatch.setattr(contents, "Tracers", with_more)
    xr.testing.assert_equal(resumed(old), wanted)
    assert "lacks the gases XA" in " ".join(json.loads((old / "run.json").read_text())["warnings"])
    for name, labels in (("budget.nc", {"quantity": ["XA", "xa"]}), ("sites.nc", {"species": "xa"})):
        found, unchanged = xr.load_dataset(old / name), xr.load_dataset(tmp_path / "unchanged" / name)
        for key, values in unchanged.items():
            xr.testing.assert_allclose(found[key].reindex_like(values), values, rtol=1e-12, atol=0)
        assert not found.sel(labels)["burden" if name == "budget.nc" else "mass"].any()
    assert_budgets_close(old)


def test_files_of_a_later_format_are_refused(old):
    with checkpoint(old) as file, netCDF4.Dataset(next(old.glob("fields_*.nc")), "a") as fields:
        file.format_version = fields.format_version = np.int32(99)
    for attempt in (api.open_run, resumed):
        with pytest.raises(api.InputError, match="newer rtm"):
            attempt(old)
