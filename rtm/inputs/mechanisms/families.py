"""Tells a mechanism's family from the names of its gases, since one name can mean different things.

ETH is ethene in Carbon Bond and ethane in RACM, where ISOP is isoprene's peroxy radical.
"""

from collections.abc import Iterable

LEAST_MARKERS = 2
# Names that are typical of each family. `racm` takes in RADM2 and CRACMM, and `mozart` CAM-chem and WACCM.
MARKERS = {
    "saprc": "ALK1 ALK2 ALK3 ALK5 ARO1 ARO2 OLE1 OLE2 CCHO PROD2 PRD2 HO2H ISOPROD IPRD TRP1 RO2_R RO2C",
    "carbon-bond": "PAR OLE IOLE ALDX ETHA ETHY FORM C2O3 CXO3 ISPD NTR PANX MEPX OPEN",
    "racm": "ISO HC3 HC5 HC8 HC10 OLT OLI ETE OL2 API LIM ORA1 ORA2 OP1 OP2 CSL ACO3 HC3P ETHP",
    "mozart": "BIGALK BIGENE BIGALD MTERP C10H16 HYAC GLYALD CH3COCHO CH3COOOH ISOPO2 XYLENES",
    "geos-chem": "PRPE MTPA MTPO LIMO MP R4N2 R4O2 ACTA GLYC GLYX RIPA ATO2 XYLE TOLU",
    "mcm": "SA NA SO3 HSO3 APINENE BPINENE NC4H10 CH3CO3H CH3O2NO2 MGLYOX HOCH2CHO",
}


def family_of(names: Iterable[str]) -> str | None:
    """The key of MARKERS that fits these names best, in any letter case, or None if none stands out."""
    upper = {name.upper() for name in names}
    found = {family: len(upper.intersection(markers.split())) for family, markers in MARKERS.items()}
    found["racm"] += {"ISO", "ISOP"} <= upper or {"ETH", "ETE"} <= upper or {"ETH", "OL2"} <= upper
    best, second = sorted(found, key=found.__getitem__, reverse=True)[:2]
    return best if found[best] >= LEAST_MARKERS and found[best] > found[second] else None
