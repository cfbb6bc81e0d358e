"""Turns a case's scheme of secondary organics, and its ageing, into species, gases and yields."""

from collections import Counter, defaultdict
from dataclasses import replace

from rtm.config.case import Case
from rtm.config.partitioning import LOW_VOLATILITY, AgeingSettings, OrganicSettings, Product
from rtm.core.errors import InputError, suggestion
from rtm.core.organics import Organics
from rtm.core.tracers import AEROSOL_GASES, BASE_SPECIES, ROLES, Species
from rtm.inputs.vapours import condensing_gas

_COUNTERS = tuple(
    role + oxidant
    for role in ROLES
    if role.endswith(("_reacted", "_nox"))
    for oxidant in ("", "_oh", "_o3", "_no3")
)


def load_organics(case: Case) -> Organics:
    scheme = case.organics.scheme
    products = {**scheme.products, LOW_VOLATILITY: scheme.low_volatility}
    yields = _molar_yields(case.organics, products)
    roles = {}
    if any(LOW_VOLATILITY in made for made in yields.values()):
        roles["low_volatility_vapour"] = scheme.low_volatility.vapour
    else:
        del products[LOW_VOLATILITY]
    base, aged = _carbon(case.ageing)
    _check_names([*scheme.products, LOW_VOLATILITY, *(species.name for species in (*base, *aged))], products)
    secondary = [_species(name, product, scheme.reference_temperature) for name, product in products.items()]
    return Organics(
        base_species=base,
        species=(*secondary, *aged),
        gases=tuple(
            condensing_gas(product.vapour, product.molar_mass, name != LOW_VOLATILITY)
            for name, product in products.items()
        ),
        yields={
            role: {products[name].vapour: moles for name, moles in made.items()}
            for role, made in yields.items()
        },
        roles=roles,
    )


def _molar_yields(settings: OrganicSettings, products: dict[str, Product]) -> dict[str, dict[str, float]]:
    """Moles of each product per mole of each counter. The low-volatility share keeps the yield's mass."""
    yields: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for name, precursor in settings.scheme.precursors.items():
        chosen = settings.low_volatility_share
        share = chosen.get(name) if isinstance(chosen, dict) else chosen
        share = precursor.low_volatility_share if share is None else share
        masses = {key: moles * products[key].molar_mass for key, moles in precursor.molar_yields.items()}
        masses |= {key: mass * (precursor.molar_mass or 0.0) for key, mass in precursor.mass_yields.items()}
        for role in precursor.counters:
            _check_counter(name, role)
            for product, mass in masses.items():
                for made, part in ((product, 1 - share), (LOW_VOLATILITY, share)):
                    if moles := settings.yield_scale * part * mass / products[made].molar_mass:
                        yields[role][made] += moles
    return yields


def _species(name: str, product: Product, reference_temperature: float) -> Species:
    return Species(
        name,
        product.molar_mass,
        product.density,
        product.kappa,
        organic=True,
        vapour=product.vapour,
        saturation=product.saturation,
        reference_temperature=reference_temperature,
        enthalpy=product.enthalpy,
    )


def _carbon(ageing: AgeingSettings | None) -> tuple[tuple[Species, ...], tuple[Species, ...]]:
    """The base species, in which emitted carbon lands, and the rows that it ages into."""
    if ageing is None:
        return BASE_SPECIES, ()
    kappas = {"ec": ageing.ec_kappa, "poa": ageing.poa_kappa}
    base = tuple(replace(one, kappa=0.0) if one.name in kappas else one for one in BASE_SPECIES)
    aged = tuple(
        replace(one, name=f"{one.name}_aged", kappa=kappas[one.name], part_of=one.name)
        for one in BASE_SPECIES
        if one.name in kappas
    )
    return base, aged


def _check_names(species: list[str], products: dict[str, Product]) -> None:
    vapours = [product.vapour for product in products.values()]
    reserved = ["water", "number", *(gas.name for gas in AEROSOL_GASES.values())]
    for name, uses in Counter([*species, *vapours, *reserved]).items():
        if uses > 1:
            raise InputError(f"organics.scheme: the name '{name}' is already taken; choose another.")


def _check_counter(precursor: str, role: str) -> None:
    if role not in _COUNTERS:
        key = f"organics.scheme.precursors.{precursor}.counters"
        raise InputError(f"{key}: '{role}' is not a counter. {suggestion(role, _COUNTERS)}")
