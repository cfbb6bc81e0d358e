"""Checks which gas plays each part in the rest of the model, and says which parts nothing plays."""

from rtm.config.chemistry import ChemistrySettings
from rtm.core.errors import Problems, suggestion
from rtm.core.tracers import AEROSOL_GASES, ROLES
from rtm.inputs.mechanisms.listing import Listing
from rtm.inputs.mechanisms.substances import known_substances

MOST_STEPS_TO_ACID = 4  # the MCM takes three: HSO3, SO3, SA
_COUNTING = ("_reacted", "_nox")  # roles that may share their gas with another
# What a run goes without. Organics report their own counters.
_NEEDED_FOR = {
    "cloud chemistry": ("sulfur_dioxide", "hydrogen_peroxide", "ozone"),
    "nitrate from chemistry": ("nitric_acid", "n2o5"),
    "natural emissions": ("nitric_oxide", "isoprene", "terpene"),
}


def assign_roles(
    listing: Listing, settings: ChemistrySettings, family: str | None, problems: Problems
) -> dict[str, str]:
    """From each role to its gas. One that the case sets to null is left out without a warning."""
    roles = listing.roles | settings.roles
    for role, name in roles.items():
        if role not in ROLES:
            problems.add(f"chemistry.roles.{role}: is not a role. {suggestion(role, ROLES)}")
        elif name is not None and name not in listing.gases:
            hint = "It is fixed there." if name in listing.fixed else suggestion(name, listing.gases)
            problems.add(f"chemistry.roles.{role}: {name} is not a variable gas of {listing.name}. {hint}")
    first_role: dict[str, str] = {}
    for role, name in roles.items():
        if name and not role.endswith(_COUNTING) and first_role.setdefault(name, role) != role:
            problems.add(f"chemistry.roles: {name} cannot be both {first_role[name]} and {role}.")
    _warn_of_unfilled(listing, roles, family)
    return {role: name for role, name in roles.items() if name is not None}


def _warn_of_unfilled(listing: Listing, roles: dict[str, str | None], family: str | None) -> None:
    # The gases that the aerosol needs are found by their usual names too.
    filled = {*roles, *(role for role, gas in AEROSOL_GASES.items() if gas.name in listing.gases)}
    named = {
        known_substances(family).get(gas.upper(), {}).get("role"): gas for gas in reversed(listing.gases)
    }
    if "sulfuric_acid" not in filled:
        likely = named.get("sulfuric_acid") or _end_product(listing, named.get("sulfur_dioxide"))
        listing.warnings.append(
            f"{listing.name}: no gas has the role sulfuric_acid, so its chemistry makes no acid for "
            f"nucleation and growth. Name it, as in `chemistry.roles: {{sulfuric_acid: {likely or 'GAS'}}}`, "
            "or give null if there is none."
        )
    lacking = {use: [role for role in needed if role not in filled] for use, needed in _NEEDED_FOR.items()}
    if not listing.is_shipped and any(lacking.values()):
        parts = (f"{', '.join(unfilled)} (for {use})" for use, unfilled in lacking.items() if unfilled)
        listing.warnings.append(
            f"{listing.name}: no gas has these roles: {'; '.join(parts)}. `chemistry.roles` names them."
        )


def _end_product(listing: Listing, precursor: str | None) -> str | None:
    """The one unknown gas that nothing uses up and that forms from `precursor`, if there is just one."""
    used_up = {name for reaction in listing.reactions for name in reaction.reactants}
    formed = {precursor}
    for _ in range(MOST_STEPS_TO_ACID):
        steps = [reaction for reaction in listing.reactions if formed.intersection(reaction.reactants)]
        formed = {name for step in steps for name in step.products if name.upper() not in known_substances()}
        formed = formed.intersection(listing.gases)
        if len(ends := formed - used_up) == 1:
            return ends.pop()
    return None
