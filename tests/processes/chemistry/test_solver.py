"""The solver against analytic solutions, conservation, and an independent integration."""

import math

import numpy as np
import pytest

from rtm.compute import threads
from rtm.core.errors import CellError
from rtm.core.expression import evaluate
from rtm.core.tracers import Gas
from rtm.processes.chemistry.blocks import TO_PPB
from tests.processes.chemistry.boxes import Box, mechanism_of
from tests.processes.chemistry.region import Region

AIR = 101325 / (1.380649e-23 * 288.15) * 1e-6  # molecules cm-3 in the default box


def inline(*reactions, gases="A B C", roles=None, **settings):
    listed = {f"R{index}": text for index, text in enumerate(reactions)}
    return {
        "mechanism": {"gases": dict.fromkeys(gases.split()), "reactions": listed, "roles": roles or {}}
    } | settings


def test_error_falls_with_the_tolerance():
    def error(tolerance):
        box = Box(inline("A + A -> B ; 1e-13", relative_tolerance=tolerance), {"A": 10}).advance()
        return abs(box.ppb("A") * (1 + 2 * 1e-13 * 10e-9 * AIR * 900) / 10 - 1)

    assert error(1e-2) < 1e-2
    assert error(1e-5) < 1e-5
    assert error(1e-8) < 1e-8


def test_order_of_convergence_with_changing_light():
    """With a loose tolerance each step is one sub-step, and Rodas3 is of third order."""

    def error(steps):
        chemistry = inline(
            "A -> B ; J(X)", "A -> C ; 2e-4", relative_tolerance=9e-4, absolute_tolerance="1 ppb"
        )
        box = Box(chemistry, {"A": 1}, lambda time: {"X": 1e-6 * time})
        box.state.field("chemistry_first_step")[:] = 1e4
        return abs(box.advance(1000 / steps, steps).ppb("A") - math.exp(-0.5 - 0.2))

    assert math.log2(error(32) / error(64)) == pytest.approx(3, abs=0.25)


def test_robertson():
    """Hairer and Wanner's stiff problem, at t = 40 (values of the LSODE documentation)."""
    second_order = 1 / (1e-9 * AIR)
    reactions = (
        "A -> B ; 0.04",
        f"B + B -> B + C ; {3e7 * second_order}",
        f"B + C -> A + C ; {1e4 * second_order}",
    )
    box = Box(inline(*reactions, relative_tolerance=1e-7), {"A": 1}).advance(40)
    assert [box.ppb(name) for name in "ABC"] == pytest.approx([0.7158271, 9.185535e-6, 0.2841637], rel=1e-5)


def test_saprc99_against_scipy():
    from scipy.integrate import solve_ivp

    start = {"O3": 50, "NO": 4, "NO2": 9, "CO": 300, "HCHO": 3, "ISOPRENE": 2, "ARO2": 1, "OLE2": 1, "SO2": 2}
    mechanism = mechanism_of({})
    light = dict.fromkeys(mechanism.photolysis_names, 2e-5) | {"NO2_SAPRC99": 7e-3, "NO3NO2_SAPRC99": 0.2}
    names = mechanism.gas_names
    fixed = {name: ratio * AIR for name, ratio in (dict(mechanism.fixed) | {"M": 1, "H2O": 0.01}).items()}
    constants = [
        evaluate(r.rate, fixed | {"T": 288.15}) * math.prod(light[j] for j in r.light)
        for r in mechanism.reactions
    ]
    changes = np.array([[r.net_change().get(name, 0) for r in mechanism.reactions] for name in names])
    slots = [*names, *fixed, "one"]
    factors = np.array(
        [[slots.index(name) for name in (*r.reactants, "one", "one")[:3]] for r in mechanism.reactions]
    )

    def tendency(_, y):
        return changes @ (constants * np.concatenate([y, [*fixed.values(), 1]])[factors].prod(axis=1))

    initial = [start.get(name, 0) * 1e-9 * AIR for name in names]
    expected = solve_ivp(tendency, (0, 3600), initial, "BDF", rtol=1e-7, atol=1e-2).y[:, -1] / AIR * 1e9
    box = Box({}, start, lambda _: light, water=0.01).advance(900, 4)
    np.testing.assert_allclose([box.ppb(name) for name in names], expected, rtol=0.01, atol=1e-7)


def test_a_fast_equilibrium_does_not_drown_a_slow_loss():
    box = Box(inline("A -> B ; 1e6", "B -> A ; 1e6", "A -> C ; 2e-4"), {"A": 1}).advance(900, 8)
    assert box.ppb("C") == pytest.approx(1 - math.exp(-1e-4 * 7200), rel=1e-3)


def test_growth_from_a_trace_is_followed():
    box = Box(inline("A + B -> 2 A ; 1e-12"), {"A": 1e-7, "B": 4})
    box.state.field("chemistry_first_step")[:] = 900
    assert box.advance().ppb("A") == pytest.approx(4, rel=0.01)


def test_a_slow_change_keeps_its_digits():
    box = Box(inline("A -> B ; 1e-12"), {"A": 100}).advance()
    assert (100 - box.ppb("A"), box.ppb("B")) == pytest.approx((9e-8, 9e-8), rel=1e-5)


def test_a_lamp_that_comes_on_within_a_step():
    box = Box(inline("A -> B ; J(X)"), {"A": 1}, lambda time: {"X": np.interp(time, [610, 611], [0, 2e-3])})
    assert box.advance().ppb("A") == pytest.approx(math.exp(-2e-3 * 289.5), rel=2e-3)


def test_sources_third_order_and_catalysts():
    reactions = "-> A ; 1e6", "2 B + A -> A + C ; 0", "B -> C ; 1e-14 * D + 1e-4"
    box = Box(inline(*reactions, gases="A B C D", relative_tolerance=1e-3), {"B": 1, "D": 2}).advance()
    assert box.ppb("A") == pytest.approx(9e8 / AIR * 1e9, rel=1e-5)
    assert box.ppb("B") == pytest.approx(math.exp(-(2e-23 * AIR + 1e-4) * 900), rel=1e-3)
    cubic = Box(inline("3 A -> B ; 1e-24", relative_tolerance=1e-6), {"A": 1}).advance()
    assert cubic.ppb("A") == pytest.approx((1 + 6e-24 * (1e-9 * AIR) ** 2 * 900) ** -0.5, rel=1e-5)


def test_a_negative_yield_stops_at_zero_and_is_counted():
    box = Box(inline("A -> C - 3 B ; 1e-2"), {"A": 1, "B": 1}).advance()
    assert box.ppb("B") == 0
    assert box.ppb("C") == pytest.approx(1, abs=1e-3)
    assert sum(box.setup.notes.counts.values()) == 1


def test_held_gases_stay_and_drive_the_rest():
    box = Box(
        {}, {"HO": 4e-4, "SO2": 1}, lambda _: dict.fromkeys(mechanism_of({}).photolysis_names, 0), held={"HO"}
    )
    before = box.ppb("HO")
    box.advance()
    low = 4e-31 * (288.15 / 300) ** -3.3 * AIR
    k = low / (1 + low / 2e-12) * 0.45 ** (1 / (1 + math.log10(low / 2e-12) ** 2))
    assert box.ppb("HO") == before
    assert box.ppb("SULF") == pytest.approx(1 - math.exp(-k * 4e-13 * AIR * 900), rel=1e-4)


def test_the_rise_of_each_vapours_production():
    roles = {"sulfuric_acid": "B", "ammonia": "C"}
    box = Box(
        inline("A -> B + 0.5 C ; J(X)", roles=roles), {"A": 1}, lambda time: {"X": 1e-9 * time}, held={"A"}
    )
    production = box.advance(3600).setup.production
    produced = 0.5e-9 * 3600**2  # the rate starts from zero, so the rise equals the amount
    assert production.rise.ravel()[:2] * TO_PPB == pytest.approx([produced, produced / 2], rel=1e-5)


@pytest.mark.parametrize("radical", [0, 1e-3])
def test_a_radical_that_starts_out_of_balance_does_not_tilt_the_production(radical):
    """R settles within seconds at 1e-4 ppb, and from then on B forms at 1e-4 ppb a second."""
    chemistry = inline("A -> R ; 1e-4", "R -> B ; 1.0", gases="A B R", roles={"sulfuric_acid": "B"})
    box = Box(chemistry, {"A": 1, "R": radical}, held={"A"}).advance(900)
    last_rate = (box.ppb("B") + box.setup.production.rise.flat[0] * TO_PPB) / 900
    assert last_rate == pytest.approx(1e-4, rel=1e-3)


@pytest.mark.parametrize(("partitioning", "left"), [(True, math.exp(-0.9)), (False, 1)])
def test_n2o5_uptake(partitioning, left):
    chemistry = inline(
        gases="N2O5 HNO3", roles={"n2o5": "N2O5", "nitric_acid": "HNO3"}, relative_tolerance=1e-3
    )
    box = Box(chemistry, {"N2O5": 1}, settings={"processes.partitioning": partitioning})
    box.state.field("n2o5_uptake")[:] = 1e-3
    box.advance()
    assert box.ppb("N2O5") == pytest.approx(left, rel=1e-3)
    assert 2 * box.ppb("N2O5") + box.ppb("HNO3") == pytest.approx(2, rel=1e-14)


def test_organic_vapours_follow_their_counters():
    yields = {"terpene_reacted": {"V1": 0.2}, "toluene_high_nox": {"V1": 0.1}}
    yields |= {f"terpene_reacted_{oxidant}": {f"V_{oxidant}": 1} for oxidant in ("oh", "o3", "no3")}
    vapours = [Gas(name, 0.15) for name in ("V1", "V_oh", "V_o3", "V_no3")]
    mechanism = mechanism_of({}).with_products(vapours, yields)
    box = Box({}, {"O3": 40, "NO2": 2, "TRP1": 1, "ARO1": 1}, mechanism=mechanism).advance(900, 8)
    assert box.ppb("V1") == pytest.approx(0.2 * box.ppb("TRPRXN") + 0.1 * box.ppb("TOLNRXN"), rel=1e-5)
    split = [box.ppb(gas.name) for gas in vapours[1:]]
    assert min(split) > 0.01
    assert sum(split) == pytest.approx(box.ppb("TRPRXN"), rel=1e-4)  # it is night, with no O(3P)


def test_sulfur_mechanism_prescribes_its_oxidants():
    box = Box(
        {"mechanism": "sulfur", "fixed": {"O3_BACKGROUND": "30 ppb"}},
        {"SO2": 1},
        lambda _: {"O3O1D_SAPRC99": 1.5e-5},
    )
    box.advance(900, 12)
    assert box.ppb("HO") == pytest.approx(0.145e-3, rel=1e-3)
    assert box.ppb("O3") == pytest.approx(30, rel=1e-3)
    assert box.ppb("HO2H") == pytest.approx(1 - 1 / math.e, rel=1e-3)
    assert box.ppb("SULF") == pytest.approx(1 - math.exp(-1.03e-12 * 0.145e-12 * AIR * 10800), rel=0.01)
    assert box.ppb("SO2") + box.ppb("SULF") == pytest.approx(1, rel=1e-14)


def test_sulfur_and_the_ledger_close_in_disturbed_air():
    region = Region(3, 8).run(6)
    state, tracers = region.disturb().state, region.setup.tracers
    sulfur = [tracers.gas("SO2"), tracers.gas("SULF")]
    region.setup.ledger.clear()
    before = state.gas.copy()
    region.advance()
    assert state.gas.min() >= 0
    np.testing.assert_allclose(state.gas[..., sulfur].sum(-1), before[..., sulfur].sum(-1), rtol=1e-14)
    change = ((state.gas - before) * state.air_mass[..., None]).sum(axis=(1, 2))
    np.testing.assert_allclose(region.setup.ledger.entry("chemistry").gas, change, rtol=1e-9, atol=1e-9)


def test_default_tolerance_holds_oh_and_acid_in_disturbed_air():
    def day(chemistry):
        region, hours = Region(2, 6, chemistry), []
        for _ in range(24):
            acid = region.ppb("SULF").copy()
            hours.append([region.run(4).ppb("HO"), region.ppb("O3"), region.ppb("SULF") - acid])
        return np.array(hours)

    ours, converged = day({}), day({"relative_tolerance": 1e-3, "absolute_tolerance": "1e-7 ppb"})
    assert (np.abs(ours - converged) / converged.max(axis=0)).max() < 0.02


def test_a_cell_does_not_depend_on_its_neighbours_or_on_threads(monkeypatch):
    def run(thread_count, spoil=False):
        monkeypatch.setattr(threads, "_count", thread_count)
        region = Region(8, 12).disturb()
        if spoil:
            region.state.gas[:, 1:] *= np.random.default_rng(2).uniform(0, 50, region.state.gas[:, 1:].shape)
        return region.advance(900, 4).state.gas, region.setup.ledger.entry("chemistry").gas

    gas, booked = run(1)
    for ours, threaded in zip((gas, booked), run(3), strict=True):
        np.testing.assert_array_equal(ours, threaded)
    np.testing.assert_array_equal(gas[:, 0], run(1, spoil=True)[0][:, 0])


def test_any_mixture_in_any_air():
    random = np.random.default_rng(3)
    shape = (200, 1, 1)
    air = {"temperature": random.uniform(190, 325, shape), "pressure": random.uniform(5e3, 1.05e5, shape)}
    box = Box(
        shape=shape,
        lon=random.uniform(-180, 180, shape[:2]),
        relative_humidity=random.random(shape) * 0.3,
        **air,
    )
    gases = box.state.gas[..., :88]
    gases[:] = 10 ** random.uniform(-8, 3, gases.shape) * (random.random(gases.shape) < 0.7) / TO_PPB
    sulfur = box.ppb("SO2") + box.ppb("SULF")
    box.advance(900, 3)
    assert np.isfinite(gases).all() and gases.min() >= 0
    np.testing.assert_allclose(box.ppb("SO2") + box.ppb("SULF"), sulfur, rtol=1e-13)


def test_a_failure_names_its_cell_and_gas():
    box = Box(inline("A -> B ; 1e-3"), {"A": 1}, shape=(3, 2, 4))
    box.state.gas[2, 1, 3, 0] = np.nan
    with pytest.raises(CellError, match=r"A is not finite in cell \(y, x, z\) = \(2, 1, 3\)"):
        box.advance()
    with pytest.raises(CellError, match="A did not converge"):
        Box(inline("A + A -> 3 A ; 1e-10"), {"A": 1}).advance()
