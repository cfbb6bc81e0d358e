"""Says which shipped spectra stand for each of a mechanism's photolysis rates."""

import re
from collections.abc import Mapping

from rtm.core.errors import Problems, suggestion
from rtm.inputs.mechanisms.listing import Listing
from rtm.inputs.mechanisms.parser import Vocabulary, parse_rate
from rtm.inputs.mechanisms.rates import Factor, Rate
from rtm.inputs.mechanisms.scanner import Scanner
from rtm.physics.spectra import cross_sections

# CMAQ's later mechanisms end a rate's name with its source, the MCM starts it with J_, and WRF-Chem with Pj_.
_DECORATION = re.compile(r"^P?J_|_(IUPAC|NASA|JPL)?\d\d$|_RACM2$")
# Shipped spectra, and what is left of other names for the same reaction.
_SAME_REACTION = {
    "O3O3P_SAPRC99": "O3_O3P O33P",
    "O3O1D_SAPRC99": "O3_O1D O31D",
    "NO3NO2_SAPRC99": "NO3_NO2 NO3O",
    "NO3NO_SAPRC99": "NO3_NO NO3O2",
    "HONO_NO_SAPRC99 + HONO_NO2_SAPRC99": "HONO HNO2",
    "HO2NO2_SAPRC99": "PNA HNO4",
    "COOH_SAPRC99": "MEPX CH3OOH CH3O2H",
    "IC3ONO2_SAPRC99": "NTR IC3H7NO3",
    "HCHO_R_SAPRC99": "FORM_R HCHOR HCHO_H HCHO_RAD CH2OR",
    "HCHO_M_SAPRC99": "FORM_M HCHOM HCHO_H2 HCHO_MOL CH2OM",
    "CCHO_R_SAPRC99": "ALD2_R CH3CHO",
    "C2CHO_SAPRC99": "ALDX_R C2H5CHO",
    "MGLY_ADJ_SAPRC99": "MGLY MGLYOX CH3COCHO",
    "BACL_ADJ_SAPRC99": "BIACET",
    "ACETONE_SAPRC99": "ACET CH3COCH3",
    "GLYCOLALDEHYDE_TUV": "GLYD GLYALD",
    "CH3ONO2_TUV": "CH3NO3",
    "CH3COOOH_TUV": "CH3COO2H",
    "HYDROXYACETONE_TUV": "HYAC",
}
# The MCM's rates by number, which its older exports use. Those that have no spectrum here take a related one,
# with a factor that is fitted to the MCM's own clear-sky rate (version 3.3.1) at a zenith angle of 30 degrees.
_MCM = {
    1: "O3_O1D", 2: "O3_O3P", 3: "H2O2", 4: "NO2", 5: "NO3_NO", 6: "NO3_NO2", 7: "HONO", 8: "HNO3",
    11: "HCHO_H", 12: "HCHO_H2", 13: "CH3CHO", 14: "C2H5CHO", 15: "C3H7CHO_HCO", 16: "C3H7CHO_C2H4",
    17: "IPRCHO", 18: "MACR_HCO", 19: "MACR_H", 20: "C5HPALD1", 21: "CH3COCH3", 22: "MEK", 23: "MVK_CO",
    24: "MVK_C2H3", 31: "GLYOX_H2", 32: "GLYOX_HCHO", 33: "GLYOX_HCO", 34: "MGLYOX", 35: "BIACET", 41: "CH3OOH",
    51: "CH3NO3", 52: "C2H5NO3", 53: "NC3H7NO3", 54: "IC3H7NO3", 55: "TC4H9NO3", 56: "NOA",
}  # fmt: skip
_FITTED_TO_MCM = {
    "C3H7CHO_HCO": "0.546 * HCHO_R_SAPRC99",
    "C3H7CHO_C2H4": "0.328 * HCHO_R_SAPRC99",
    "IPRCHO": "1.51 * HCHO_R_SAPRC99",
    **dict.fromkeys(("MACR_HCO", "MACR_H"), "0.189 * METHACROLEIN_TUV"),
    "C5HPALD1": "96.7 * METHACROLEIN_TUV",
    "MEK": "0.257 * KETONE_SAPRC99",
    **dict.fromkeys(("MVK_CO", "MVK_C2H3"), "0.310 * METHACROLEIN_TUV"),
    "GLYOX_H2": "0.0234 * GLY_ABS_SAPRC99",
    "GLYOX_HCHO": "0.00352 * GLY_ABS_SAPRC99",
    "GLYOX_HCO": "0.202 * GLY_R_SAPRC99",
    "C2H5NO3": "1.17 * CH3ONO2_TUV",
    "NC3H7NO3": "0.459 * IC3ONO2_SAPRC99",
    "TC4H9NO3": "2.21 * IC3ONO2_SAPRC99",
    "NOA": "8.24 * IC3ONO2_SAPRC99",
}


def _similar(name: str, family: str | None = None) -> str | None:
    stem = _DECORATION.sub("", name.upper())
    if family == "mcm":
        stem = _MCM.get(int(name[1:]), stem) if re.fullmatch(r"J[0-9]{1,2}", name) else stem
        if stem in _FITTED_TO_MCM:
            return _FITTED_TO_MCM[stem]
    listed = [spectra for spectra, stems in _SAME_REACTION.items() if stem in stems.split()]
    shipped = [spectrum for spectrum in cross_sections() if spectrum.rpartition("_")[0] == stem]
    return next(iter(listed + shipped), None)


def match_spectra(
    listing: Listing, given: Mapping[str, str], family: str | None, problems: Problems
) -> dict[str, dict[str, float]]:
    """Rates that stay unmatched are left out: a box may yet prescribe them."""
    names = dict.fromkeys(name for reaction in listing.reactions for name in reaction.light)
    for name in given.keys() - names:
        problems.add(
            f"chemistry.photolysis.rates.{name}: is not a photolysis rate of {listing.name}. "
            + suggestion(name, names)
        )
    similar = {name: spectra for name in names if name not in given and (spectra := _similar(name, family))}
    if similar:
        pairs = ", ".join(f"{name}: {spectra}" for name, spectra in similar.items())
        listing.warnings.append(f"{listing.name}: `chemistry.photolysis.rates` is taken as {pairs}.")
    weights = {name: {name: 1.0} for name in names if name in cross_sections()}
    for name, text in {**similar, **given}.items():
        with problems.collect():
            weights[name] = _weights(Scanner(f"chemistry.photolysis.rates.{name}", text))
    return weights


def _weights(scanner: Scanner) -> dict[str, float]:
    def spectrum(name: str) -> Rate:
        if name not in cross_sections():
            scanner.fail(f"{name} is not a shipped spectrum. {suggestion(name, cross_sections())}")
        return Rate.of(Factor(name, is_light=True))

    rate = parse_rate(scanner, Vocabulary({}, spectrum))
    scanner.expect_end()
    weights = {}
    for factors, weight in rate.terms.items():
        if weight != 0:
            if len(factors) != 1 or not isinstance(weight, float) or not 0 < weight < float("inf"):
                scanner.fail("should be 0, or a sum of spectra with positive factors.")
            weights[factors[0].name] = weight
    return weights
