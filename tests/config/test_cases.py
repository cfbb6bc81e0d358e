import typing
from datetime import timedelta

import numpy as np
import pytest
from pydantic import ValidationError

from rtm.config import emission_tables
from rtm.config.dates import parse_time
from rtm.config.experiment import load_experiment
from rtm.config.loading import load_case, parse_overrides
from rtm.config.settings import Settings
from rtm.core.errors import InputError
from rtm.core.shipped import shipped_folder
from rtm.outputs.directory import case_text

PERIOD = "start: 2008-05-01T00:00Z\nduration: 2 h\n"
MAY_FIRST = 1209600000.0


def write(folder, text, name="case.yaml"):
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_yaml_means_what_a_chemist_means(tmp_path):
    text = "initial: {gases: {NO: 1 ppb}}\nprocesses: {default: off, coagulation: on}\n"
    case = load_case(
        write(tmp_path, PERIOD + text + "aerosol: {nucleation: [{scheme: napari-2002, scale: 1e-6}]}")
    )
    assert list(case.initial.gases) == ["NO"]
    assert case.aerosol.nucleation[0].scale == 1e-6
    assert case.processes.coagulation and not case.processes.chemistry


@pytest.mark.parametrize("line", ["\ttemperature: 280 K", "  \ttemperature: 280 K"])
def test_a_tab_in_yaml_is_named(tmp_path, line):
    with pytest.raises(InputError, match="line 5.*a tab"):
        load_case(write(tmp_path, f"{PERIOD}air:\n  pressure: 900 hPa\n{line}\n"))


def test_every_problem_is_listed_with_a_suggestion(tmp_path):
    with pytest.raises(InputError) as caught:
        load_case(
            write(
                tmp_path, PERIOD + "stpe: 1 h\nair: {temperature: 5 m}\noutput: {every: 60, layers: surfce}"
            )
        )
    assert len(caught.value.problems) == 4
    for text in ("stpe", "'step'", "air.temperature", "output.every: 60 needs a unit", "'surface'"):
        assert text in str(caught.value)


def test_paths_are_relative_to_the_file_that_names_them(tmp_path, monkeypatch):
    write(tmp_path / "a[1]", PERIOD + "meteorology: {files: wrf/*.nc}", "parent.yaml")
    child = write(tmp_path / "b", "extends: ../a[1]/parent.yaml\nend: 2008-05-02\n")
    case = load_case(child)
    assert case.meteorology.files == (f"{tmp_path}/a[[]1]/wrf/*.nc",)
    assert case.stop == MAY_FIRST + 86400
    monkeypatch.chdir(tmp_path)
    case = load_case(child, parse_overrides(["meteorology.files=*.nc", "duration=30 min"]))
    assert case.meteorology.files == (f"{tmp_path}/*.nc",) and case.stop == MAY_FIRST + 1800


def test_overrides_reach_into_defaults_and_named_domains():
    case = load_case("europe", parse_overrides(["aerosol.nucleation.0.scale=1e-5", "domain.nx=20"]))
    assert (case.aerosol.nucleation[0].scheme, case.aerosol.nucleation[0].scale) == ("napari-2002", 1e-5)
    assert (case.domain.nx, case.domain.ny) == (20, 162)
    with pytest.raises(InputError, match="not an index"):
        load_case("europe", {"emissions.7.name": "x"})


def test_an_override_replaces_what_it_names_in_a_named_profile():
    plain = load_case("europe", {"initial": "continental-background"}).initial
    sets = ["initial=continental-background", "initial.gases.O3=50 ppb", "initial.levels.0.gases.CO=1 ppm"]
    changed = load_case("europe", parse_overrides(sets)).initial
    assert changed.gases == {"O3": "50 ppb"} and not any("O3" in level.gases for level in changed.levels)
    assert [level.gases["CO"] for level in changed.levels[:2]] == ["1 ppm", plain.levels[1].gases["CO"]]
    assert changed.levels[0].particles == plain.levels[0].particles
    clean = load_case("europe", {"initial": "continental-background", "initial.particles": []}).initial
    assert not any(level.particles for level in clean.levels)


def test_an_override_adds_to_files_that_are_given_by_their_path(tmp_path):
    (tmp_path / "cams.nc").write_bytes(b"CDF")
    case = load_case(write(tmp_path, PERIOD + "boundary: cams.nc"), {"boundary.year": 2016})
    assert case.boundary.files == (f"{tmp_path}/cams.nc",) and case.boundary.year == 2016


def test_keys_may_hold_dots():
    sets = ["emission_scaling.PM2.5=0.5", 'emission_scaling."St. Louis".factor=2']
    scaling = load_case("europe", parse_overrides(sets)).emission_scaling
    assert scaling["PM2.5"] == 0.5 and scaling["St. Louis"].factor == 2


def test_no_setting_takes_true_for_a_number():
    def sections(base):
        return [found for section in base.__subclasses__() for found in (section, *sections(section))]

    def leaves(kind):
        return {kind} if isinstance(kind, type) else set().union(*map(leaves, typing.get_args(kind)))

    assert emission_tables.SyntheticInventory in sections(Settings)
    forms = True, [True], [True] * 2, [True] * 12, {"a": True}, {"a": [True]}, {"a": {"b": True}}
    tried = 0
    for section in sections(Settings):
        for name, field in section.model_fields.items():
            if leaves(field.annotation) & {int, float}:
                for given in forms:
                    with pytest.raises(ValidationError) as refusal:
                        section.model_validate({"scheme": "activation", field.alias or name: given})
                    keys = [problem["loc"][0] for problem in refusal.value.errors() if problem["loc"]]
                    assert (field.alias or name) in keys, (section, name, given)
                tried += 1
    assert tried > 100


@pytest.mark.parametrize("path", sorted(shipped_folder("configs").glob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_cases_resolve_to_text_that_gives_the_same_case(path, tmp_path):
    is_experiment = "\nbase:" in path.read_text(encoding="utf-8")
    for case in (
        [variant.case for variant in load_experiment(path).variants] if is_experiment else [load_case(path)]
    ):
        assert load_case(write(tmp_path, case_text(case))) == case


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_case_saved_on_windows_is_the_same(tmp_path, encoding):
    text = (
        PERIOD
        + "air: {temperature: 10 °C}\ninitial: {particles: [{number: 9 cm-3, diameter: 0.1 µm, sigma: 2}]}\n"
    )
    (tmp_path / "saved.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    case = load_case(tmp_path / "saved.yaml")
    assert case == load_case(write(tmp_path, text))
    assert (case.air.temperature, case.initial.particles[0].diameter) == (283.15, 1e-7)


@pytest.mark.parametrize(
    "text",
    [
        "2008-05-01",
        "2008-05-01 02:00+02:00",
        "2008-05-01_00:00:00",
        "2008/05/01 00:00",
        "1 May 2008",
        "2008-5-1 0:00 UTC",
        "May 1, 2008 2:00 UTC+2",
        "20080501T0000Z",
    ],
)
def test_spellings_of_a_time(text):
    assert parse_time(text) == MAY_FIRST


@pytest.mark.parametrize(
    "text", ["01/05/2008", "May 2008", "1 May", "2008-05-01 00:00 EST", "2008-02-30", "soon"]
)
def test_an_unclear_time_is_refused(text):
    with pytest.raises(InputError, match="2008-05-01T06:00"):
        parse_time(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: " + "[" * 60 + "]" * 60, "nested deeper"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}, *a{i}]\n" for i in range(30)),
            "counting aliases",
        ),
        ("a: &a [*a]", "refers to itself"),
        ("extends: case.yaml", "circle"),
        (PERIOD + "step: 1 h\nstep: 2 h", "line 4.*twice"),
        (PERIOD + "aerosol: {bins: {lowest_mass: 1e-24 kg, count: 100000}}", "aerosol.bins.count"),
        ("start: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("", "empty"),
    ],
    ids=["deep", "aliases", "loop", "extends", "repeated", "bins", "object", "empty"],
)
def test_limits(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load_case(write(tmp_path, text))


def test_a_huge_sweep_is_refused_before_it_is_built():
    with pytest.raises(InputError, match="combinations"):
        load_experiment({"base": "europe", "sweep": {f"key{i}": list(range(100)) for i in range(9)}})


@pytest.mark.parametrize("text", ["2008-05-01 10:00 MSK", "1 May 2008 10:00 WIB", "2008-05-01 10:00 CET+1"])
def test_a_named_zone_is_never_taken_for_utc(text):
    with pytest.raises(InputError, match="offset"):
        parse_time(text)


@pytest.mark.parametrize("text", ["2008-04-30T24:00Z", "1 May 2008 02:00 UTC+2", "1 May 2008 00:00 GMT"])
def test_spellings_of_midnight(text):
    assert parse_time(text) == MAY_FIRST


def test_empty_sections_and_single_schemes(tmp_path):
    text = "emissions:\noutput:\n  sites:\nprocesses:\naerosol:\n  nucleation: {scheme: activation}\n"
    case = load_case(write(tmp_path, PERIOD + text))
    assert case.emissions == case.output.sites == () and case.processes.chemistry
    assert [(one.scheme, one.scale) for one in case.aerosol.nucleation] == [("activation", 1)]


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("duration=1 month", "no fixed length"),
        ("initial.gases.CO=200 %", "all of the air"),
        ("aerosol.nucleation.0.scale=true", "needs a number"),
        ("domain.layers=true", "needs a number"),
        ("emission_scaling.SO2=false", "should be a number"),
        ("start=true", "start"),
        ("initial.gases.CO=true", "CO"),
        ("output..every=1 h", "not a dotted key"),
        ("aerosol.nucleation=", "should be a list"),
        ("prescribed.sulfuric_acid_prodution=1e4 cm-3 s-1", "Did you mean 'sulfuric_acid_production'"),
    ],
)
def test_doubtful_values_are_refused(tmp_path, assignment, words):
    with pytest.raises(InputError, match=words):
        load_case(write(tmp_path, PERIOD), parse_overrides([assignment]))


def test_overrides_may_be_python_values(tmp_path):
    overrides = {"duration": timedelta(hours=3), "domain.layers": np.array([1, 2, 4])}
    case = load_case(write(tmp_path, PERIOD), overrides)
    assert case.duration == 10800 and case.domain.layers == (1, 2, 4)


def test_the_wrong_command_for_a_file_names_the_right_one(tmp_path):
    with pytest.raises(InputError, match="rtm experiment"):
        load_case(write(tmp_path, "base: other.yaml"))
    with pytest.raises(InputError, match="rtm run"):
        load_experiment(write(tmp_path, PERIOD))
