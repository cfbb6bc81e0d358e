# wrfchemi files for the RADM2 and RACM mechanisms with MADE/SORGAM aerosol. Each lumped gas goes, mole for mole, to
# the SAPRC-99 species of like structure and reactivity: a choice made here, not a published mapping. Gases that
# already bear a SAPRC-99 name pass through. The endings I, J and C are the Aitken, accumulation and coarse modes.
description: WRF-Chem emission files (RADM2, MADE/SORGAM) for the SAPRC-99 mechanism
extends: saprc99
primary_sulfate: 0  # the files hold their own sulfate
mass_basis: {OC: C}
ignore: [CO_A, CO_BB, VOCA, VOCBB]  # tracers that repeat CO and VOC
pollutants:
  ALD: {bases: {ALD: 44.05 g/mol}, gases: {CCHO: 1}}
  C2H5OH: {bases: {C2H5OH: 46.07 g/mol}, gases: {ALK3: 1}}
  CH3OH: {bases: {CH3OH: 32.04 g/mol}, gases: {MEOH: 1}}
  CSL: {bases: {CSL: 108.14 g/mol}, gases: {CRES: 1}}
  ETH: {bases: {ETH: 30.07 g/mol}, gases: {ALK1: 1}}
  HC3: {bases: {HC3: 44 g/mol}, gases: {ALK3: 1}}
  HC5: {bases: {HC5: 72 g/mol}, gases: {ALK4: 1}}
  HC8: {bases: {HC8: 114 g/mol}, gases: {ALK5: 1}}
  ISO: {bases: {ISO: 68.12 g/mol}, gases: {ISOPRENE: 1}}
  KET: {bases: {KET: 72.11 g/mol}, gases: {MEK: 1}}
  OL2: {bases: {OL2: 28.05 g/mol}, gases: {ETHENE: 1}}
  OLI: {bases: {OLI: 68 g/mol}, gases: {OLE2: 1}}
  OLT: {bases: {OLT: 42 g/mol}, gases: {OLE1: 1}}
  ORA2: {bases: {ORA2: 60.05 g/mol}, gases: {CCO_OH: 1}}
  TOL: {bases: {TOL: 92.14 g/mol}, gases: {ARO1: 1}}
  XYL: {bases: {XYL: 106.17 g/mol}, gases: {ARO2: 1}}
  ECI: {particles: {ec: 1}, material: aitken}
  ECJ: {particles: {ec: 1}, material: accumulation}
  ECC: {particles: {ec: 1}, material: coarse}
  ORGI: {names: [ORGI_A, ORGI_BB], particles: {poa: 1}, material: aitken}
  ORGJ: {names: [ORGJ_A, ORGJ_BB], particles: {poa: 1}, material: accumulation}
  ORGC: {particles: {poa: 1}, material: coarse}
  SO4I: {particles: {sulfate: 1}, material: aitken}
  SO4J: {particles: {sulfate: 1}, material: accumulation}
  SO4C: {particles: {sulfate: 1}, material: coarse}
  NO3I: {particles: {nitrate: 1}, material: aitken}
  NO3J: {particles: {nitrate: 1}, material: accumulation}
  NO3C: {particles: {nitrate: 1}, material: coarse}
  NH4I: {particles: {ammonium: 1}, material: aitken}
  NH4J: {particles: {ammonium: 1}, material: accumulation}
  NH4C: {particles: {ammonium: 1}, material: coarse}
  PM25I: {particles: {crustal: 1}, material: aitken}
  PM25J: {particles: {crustal: 1}, material: accumulation}
  NAI: {names: [NAAI], particles: {sodium: 1}, material: aitken}
  NAJ: {names: [NAAJ], particles: {sodium: 1}, material: accumulation}
  NAC: {particles: {sodium: 1}, material: coarse}
  CLI: {particles: {chloride: 1}, material: aitken}
  CLJ: {particles: {chloride: 1}, material: accumulation}
  CLC: {particles: {chloride: 1}, material: coarse}
  PM25: {particles: {crustal: 1}, material: fine}  # E_PM_25 is what no other variable holds
  PM10: {particles: {crustal: 1}, material: coarse}  # E_PM_10 is the coarse part alone
