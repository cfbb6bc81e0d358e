# Inventory pollutants as SAPRC-99 gases and aerosol species. This file states no mass basis for NOx or OC:
# the files that extend it do, or the inventory itself, or the case.
#
# NO : NO2 is 95 : 5 by moles, as in EMEP (metno/genchem, emissplit_defaults_nox.csv).
# OM/OC is 1.4, as in GEOS-Chem, CAM and MESSy.
# The VOC splits are derived here from two published tables: the mass shares of 111 compounds per SNAP sector in
# the UK inventory for 2000 (Bergström et al. 2022, MSC-W Technical Report 1/2022), and each compound's SAPRC
# species (CMASCenter/Speciation-Tool, SAPRC07_CF2). They conserve moles; mass comes back within 6 %.
# The default split is the EU-28 mixture of 2013. It also serves agriculture and fires, which have no profile.
description: Common inventory pollutants for the SAPRC-99 mechanism
mechanism: saprc99
ignore:
  [CO2, CO2_ff, CO2_bf, CO2bio, co2_excl_short-cycle_org_C, co2_short-cycle_org_C, carbon dioxide,
   carbon dioxide excl short cycle, N2O, nitrous oxide, H2, HCN, hydrogen cyanide, CH3CN, CH3Cl,
   methyl chloride, methyl bromide, methyl iodide, VOC25, other VOCs,
   TPM, TC, TPC, fire diagnostics]  # the last four: fires' total particles and carbon, power and heights
sums:
  NOx: [NO, NO2]
  # All groups but those that some inventories lack or name as single gases.
  VOC: [VOC01, VOC02, VOC03, VOC04, VOC05, VOC06, VOC08, VOC09, VOC12, VOC14, VOC15, VOC16, VOC17, VOC18, VOC19,
        VOC20, VOC21, VOC22, VOC23, VOC24]
  # The lumps of GFAS.
  NMHC: [C2H4, C2H6, C3H6, C3H8, C5H8, monoterpenes, toluene_lump, higher_alkenes, higher_alkanes]
  toluene_lump: [C6H6, C7H8, C8H10]
  higher_alkenes: [C4H8, C5H10, C6H12, C8H16]
  higher_alkanes: [C4H10, C5H12, C6H14, C7H16]
pollutants:
  SO2:
    names: [sulfur dioxide, sulphur dioxide]
    bases: &sulfur {SO2: 64.066 g/mol, S: 32.066 g/mol, SO4: 96.06 g/mol}
    gases: {SO2: 1}
  SOx: {names: [sulfur oxides, sulphur oxides], bases: *sulfur, gases: {SO2: 1}}
  NOx:
    names: [nitrogen oxides]
    bases: &nitrogen {NO2: 46.006 g/mol, NO: 30.006 g/mol, N: 14.007 g/mol}
    gases: {NO: 0.95, NO2: 0.05}
  NO: {bases: *nitrogen, gases: {NO: 1}}
  NO2: {bases: *nitrogen, gases: {NO2: 1}}
  NH3:
    names: [ammonia]
    bases: {NH3: 17.031 g/mol, N: 14.007 g/mol}
    gases: {NH3: 1}
  CO:
    names: [CO_ff, CO_bf, carbon monoxide]
    bases: {CO: 28.010 g/mol, C: 12.011 g/mol}
    gases: {CO: 1}
  CH4:
    names: [methane]
    bases: {CH4: 16.043 g/mol, C: 12.011 g/mol}
    gases: {CH4: 1}
  isoprene:
    names: [ISOP]
    bases: {isoprene: 68.12 g/mol, C: 60.055 g/mol}
    gases: {ISOPRENE: 1}
  monoterpenes:
    names: [terpenes]
    bases: {monoterpenes: 136.23 g/mol, C: 120.11 g/mol}
    gases: {TRP1: 1}
  sesquiterpenes:
    bases: {sesquiterpenes: 204.35 g/mol, C: 180.165 g/mol}
    gases: {SESQ: 1}
  methanol:
    bases: {methanol: 32.04 g/mol, C: 12.011 g/mol}
    gases: {MEOH: 1}
  acetone:
    bases: {acetone: 58.08 g/mol, C: 36.033 g/mol}
    gases: {ACET: 1}
  # Other biogenic VOC has no published SAPRC-99 split. This choice keeps its carbon: eight atoms per mole
  # become 0.5 ALK4 (5.4 carbons), 0.3 OLE2 (5.4), 0.3 CCHO (2) and 0.5 PROD2 (6).
  OVOC:
    bases: {OVOC: 132 g/mol, C: 96.088 g/mol}
    gases: {ALK4: 0.5, OLE2: 0.3, CCHO: 0.3, PROD2: 0.513}

  BC: {names: [EC, black carbon, elemental carbon], particles: {ec: 1}, material: carbon}
  OC: {names: [organic carbon], particles: {poa: 1}, material: carbon, om_per_oc: 1.4}
  OM: {names: [POA, POM, OA], particles: {poa: 1}, material: carbon}
  SO4: {names: [sulphate], particles: {sulfate: 1}, material: sulfate}
  NO3: {particles: {nitrate: 1}, material: fine}  # an inventory's NO3 is never the radical
  NH4: {particles: {ammonium: 1}, material: fine}
  # What is left of the bulk classes after their named parts is carried as crustal matter.
  PM25: {names: [PM2p5], particles: {crustal: 1}, material: fine, minus: [BC, OC, OM, SO4, NO3, NH4]}
  PM10: {particles: {crustal: 1}, material: coarse, minus: [PM25, PMC]}
  PMC: {names: [PMco, PMcoarse], particles: {crustal: 1}, material: coarse}
  # Number inventories give no composition: this one is a choice, typical of combustion.
  PN: {names: [number, particle_number], particles: {ec: 0.3, poa: 0.6, sulfate: 0.1}}

  VOC:
    names: [NMVOC, NMVOCs, NMOC, non-methane VOCs]
    mol_per_kg: &mixture
      {ALK1: 1.524, ALK2: 1.198, ALK3: 3.718, ALK4: 1.591, ALK5: 1.427, ETHENE: 1.312, OLE1: 0.4576,
       OLE2: 0.3632, ISOPRENE: 5.787e-05, TRP1: 0.001017, BENZENE: 0.308, ARO1: 0.677, ARO2: 0.8607,
       HCHO: 0.9391, CCHO: 0.07348, RCHO: 0.04382, BALD: 0.02221, ACET: 0.4143, MEK: 0.2464, PROD2: 0.08297,
       MEOH: 0.9562, HCOOH: 0.000948, CCO_OH: 0.006269, RCO_OH: 0.0001061}
    mol_per_kg_by_sector:
      power:
        {ALK1: 4.061, ALK2: 1.168, ALK3: 0.9215, ALK4: 0.5136, ALK5: 0.1033, ETHENE: 0.8609, OLE1: 0.7828,
         OLE2: 0.05366, BENZENE: 0.2393, ARO1: 0.2293, ARO2: 0.504, HCHO: 18.61, CCHO: 0.00454,
         RCHO: 0.001803, ACET: 0.1071}
      residential:
        {ALK1: 4.342, ALK2: 1.744, ALK3: 3.043, ALK4: 2.504, ALK5: 0.2523, ETHENE: 3.037, OLE1: 1.209,
         OLE2: 0.504, BENZENE: 1.25, ARO1: 0.6758, ARO2: 0.166, HCHO: 1.939, RCHO: 0.03702, ACET: 0.01584}
      industry:
        {ALK1: 0.7826, ALK2: 0.9952, ALK3: 7.11, ALK4: 1.302, ALK5: 1.259, ETHENE: 2.126, OLE1: 0.519,
         OLE2: 0.2156, TRP1: 0.008438, BENZENE: 0.2924, ARO1: 0.4238, ARO2: 0.564, HCHO: 0.8497,
         CCHO: 0.08841, RCHO: 0.07586, BALD: 0.001317, ACET: 0.2414, MEK: 0.007246, PROD2: 0.01835,
         MEOH: 0.3599, HCOOH: 0.003707, CCO_OH: 0.04247, RCO_OH: 0.0008486}
      fugitive:
        {ALK1: 5.969, ALK2: 3.02, ALK3: 5.408, ALK4: 3.565, ALK5: 0.597, ETHENE: 0.006416, OLE1: 0.04717,
         OLE2: 0.1178, ISOPRENE: 0.001174, BENZENE: 0.04109, ARO1: 0.01167, ARO2: 0.007325, HCHO: 0.02598}
      solvents:
        {ALK1: 0.3791, ALK2: 0.4836, ALK3: 4.014, ALK4: 1.082, ALK5: 2.302, OLE2: 0.1324, ARO1: 0.6331,
         ARO2: 0.9621, HCHO: 0.003997, ACET: 0.8034, MEK: 0.5267, PROD2: 0.175, MEOH: 1.974,
         HCOOH: 0.001086, CCO_OH: 0.002498}
      road:
        {ALK1: 0.4872, ALK2: 1.636, ALK3: 1.678, ALK4: 2.42, ALK5: 0.6077, ETHENE: 2.469, OLE1: 0.9952,
         OLE2: 1.021, BENZENE: 0.2548, ARO1: 1.205, ARO2: 1.73, HCHO: 0.9162, CCHO: 0.2713, RCHO: 0.1148,
         BALD: 0.1081, ACET: 0.05596, MEK: 0.01442}
      off_road:
        {ALK1: 0.5544, ALK2: 2.276, ALK3: 0.3407, ALK4: 0.5178, ALK5: 1.053, ETHENE: 4.129, OLE1: 1.146,
         OLE2: 1.05, BENZENE: 0.5532, ARO1: 1.187, ARO2: 1.673, HCHO: 1.811, CCHO: 0.5337, RCHO: 0.2703,
         BALD: 0.1534, ACET: 0.0613, MEK: 0.00735}
      shipping:
        {ALK1: 0.5544, ALK2: 2.276, ALK3: 0.3407, ALK4: 0.5178, ALK5: 1.053, ETHENE: 4.129, OLE1: 1.146,
         OLE2: 1.05, BENZENE: 0.5532, ARO1: 1.187, ARO2: 1.673, HCHO: 1.811, CCHO: 0.5337, RCHO: 0.2703,
         BALD: 0.1534, ACET: 0.0613, MEK: 0.00735}
      aviation:
        {ALK1: 0.5544, ALK2: 2.276, ALK3: 0.3407, ALK4: 0.5178, ALK5: 1.053, ETHENE: 4.129, OLE1: 1.146,
         OLE2: 1.05, BENZENE: 0.5532, ARO1: 1.187, ARO2: 1.673, HCHO: 1.811, CCHO: 0.5337, RCHO: 0.2703,
         BALD: 0.1534, ACET: 0.0613, MEK: 0.00735}
      waste:
        {ALK1: 8.959, ALK2: 5.8, ALK3: 0.5433, ALK4: 0.4629, ALK5: 0.608, ETHENE: 1.929, OLE1: 0.08285,
         OLE2: 0.0865, BENZENE: 0.5473, ARO1: 0.2326, ARO2: 0.125, HCHO: 5.528, ACET: 0.001205,
         MEK: 0.01228, MEOH: 0.1376, RCO_OH: 0.00027}

  NMHC: {mol_per_kg: *mixture}

  # The groups of CEDS, EDGAR and CAMS, from the same mixture. Group 25 (other) has no split.
  # `bases` gives a single compound its molar mass, for files in moles.
  VOC01:
    names: [alcohols, VOC1]
    mol_per_kg: {ALK3: 13.22, ALK4: 1.854, ALK5: 1.115, MEOH: 6.183}
  VOC02:
    names: [ethane, VOC2]
    bases: {ethane: 30.07 g/mol}
    mol_per_kg: {ALK1: 33.26}
  VOC03:
    names: [propane, VOC3]
    bases: {propane: 44.10 g/mol}
    mol_per_kg: {ALK2: 22.68}
  VOC04:
    names: [butanes, VOC4]
    mol_per_kg: {ALK3: 17.21}
  VOC05:
    names: [pentanes, VOC5]
    mol_per_kg: {ALK2: 0.04064, ALK4: 13.82}
  VOC06:
    names: [hexanes, VOC6]
    mol_per_kg: {ALK3: 0.02306, ALK4: 2.397, ALK5: 6.461}
  VOC07: {names: [VOC7], mol_per_kg: {ETHENE: 35.65}}  # ethene
  VOC08:
    names: [propene, VOC8]
    bases: {propene: 42.08 g/mol}
    mol_per_kg: {OLE1: 23.76}
  VOC09:
    names: [acetylene, ethyne, VOC9]
    bases: {acetylene: 26.04 g/mol}
    mol_per_kg: {ALK2: 38.41}
  VOC10: {mol_per_kg: {ISOPRENE: 14.68}}  # isoprene
  VOC11: {mol_per_kg: {TRP1: 7.34}}  # monoterpenes
  VOC12:
    names: [other alkenes and alkynes, other alkenes alkynes]
    mol_per_kg: {OLE1: 3.244, OLE2: 13.62}
  VOC13: {mol_per_kg: {BENZENE: 12.8}}  # benzene
  VOC14:
    names: [toluene]
    bases: {toluene: 92.14 g/mol}
    mol_per_kg: {ARO1: 10.85}
  VOC15:
    names: [xylene, xylenes]
    bases: {xylene: 106.17 g/mol}
    mol_per_kg: {ARO2: 9.419}
  VOC16:
    names: [trimethylbenzene, trimethylbenzenes]
    mol_per_kg: {ARO2: 8.32}
  VOC17:
    names: [other aromatics]
    mol_per_kg: {OLE2: 0.2566, ARO1: 3.385, ARO2: 4.499}
  VOC18:
    names: [esters]
    mol_per_kg: {ALK1: 0.09818, ALK2: 5.306, ALK3: 0.8828, ALK4: 3.911}
  VOC19:
    names: [ethers]
    mol_per_kg: {ALK3: 2.403, ALK4: 0.00125, ALK5: 8.615}
  VOC20:
    names: [chlorinated hydrocarbons, chlorinated HC]
    mol_per_kg: {ALK1: 3.822, ALK2: 0.2602, ALK3: 4.139, ALK5: 0.1445}
  VOC21:
    names: [formaldehyde, methanal]
    bases: {formaldehyde: 30.03 g/mol}
    mol_per_kg: {HCHO: 33.3}
  VOC22:
    names: [other aldehydes]
    mol_per_kg: {CCHO: 8.551, RCHO: 5.1, BALD: 2.585}
  VOC23:
    names: [total ketones, ketones]
    mol_per_kg: {ACET: 8.151, MEK: 4.849, PROD2: 1.633}
  VOC24:
    names: [total acids, acids]
    mol_per_kg: {HCOOH: 2.215, CCO_OH: 14.65, RCO_OH: 0.2479}

# Single compounds, as GFAS, FINN, CAMS-GLOB-BIO and the files for MOZART and GEOS-Chem name them. Each goes, mole for
# mole, to the SAPRC-99 species of like structure and reactivity: a choice made here, as are the lumps' molar masses.
compounds:
  C2H2: {bases: {C2H2: 26.04 g/mol}, gases: {ALK2: 1}}
  C2H4: {names: [ethene], bases: {C2H4: 28.05 g/mol}, gases: {ETHENE: 1}}
  C2H6: {bases: {C2H6: 30.07 g/mol}, gases: {ALK1: 1}}
  C3H6: {names: [PRPE], bases: {C3H6: 42.08 g/mol}, gases: {OLE1: 1}}
  C3H8: {bases: {C3H8: 44.10 g/mol}, gases: {ALK2: 1}}
  C4H8: {names: [BIGENE], bases: {C4H8: 56.11 g/mol}, gases: {OLE1: 0.5, OLE2: 0.5}}
  C4H10: {bases: {C4H10: 58.12 g/mol}, gases: {ALK3: 1}}
  C5H8: {bases: {C5H8: 68.12 g/mol}, gases: {ISOPRENE: 1}}
  C5H10: {bases: {C5H10: 70.13 g/mol}, gases: {OLE1: 0.5, OLE2: 0.5}}
  C5H12: {names: [BIGALK], bases: {C5H12: 72.15 g/mol}, gases: {ALK4: 1}}
  C6H6: {names: [benzene, BENZ], bases: {C6H6: 78.11 g/mol}, gases: {BENZENE: 1}}
  C6H12: {bases: {C6H12: 84.16 g/mol}, gases: {OLE1: 1}}
  C6H14: {bases: {C6H14: 86.18 g/mol}, gases: {ALK4: 1}}
  C7H8: {names: [TOLU], bases: {C7H8: 92.14 g/mol}, gases: {ARO1: 1}}
  C7H16: {bases: {C7H16: 100.20 g/mol}, gases: {ALK4: 1}}
  C8H10: {names: [XYLE], bases: {C8H10: 106.17 g/mol}, gases: {ARO2: 1}}
  C8H16: {bases: {C8H16: 112.21 g/mol}, gases: {OLE1: 1}}
  C10H16: {names: [APIN, BPIN, LIMON, MYRC, TERP], bases: {C10H16: 136.23 g/mol}, gases: {TRP1: 1}}
  alpha_pinene: {names: [pinene-a], bases: {alpha_pinene: 136.23 g/mol}, gases: {TRP1: 1}}
  beta_pinene: {names: [pinene-b], bases: {beta_pinene: 136.23 g/mol}, gases: {TRP1: 1}}
  other_monoterpenes: {bases: {other_monoterpenes: 136.23 g/mol}, gases: {TRP1: 1}}
  MBO: {bases: {MBO: 86.13 g/mol}, gases: {OLE1: 1}}
  other_ketones: {bases: {other_ketones: 72.11 g/mol}, gases: {MEK: 1}}
  toluene_lump: {bases: {toluene_lump: 92.14 g/mol}, gases: {ARO1: 1}}
  higher_alkenes: {names: [hialkenes, butenes and higher alkenes], bases: {higher_alkenes: 63 g/mol}, gases: {OLE1: 0.5, OLE2: 0.5}}
  higher_alkanes: {names: [hialkanes, butanes and higher alkanes], bases: {higher_alkanes: 72 g/mol}, gases: {ALK3: 0.4, ALK4: 0.6}}
  CH3OH: {bases: {CH3OH: 32.04 g/mol}, gases: {MEOH: 1}}
  C2H5OH: {names: [CH3CH2OH, ethanol], bases: {C2H5OH: 46.07 g/mol}, gases: {ALK3: 1}}
  HCHO: {names: [CH2O], bases: {HCHO: 30.03 g/mol}, gases: {HCHO: 1}}
  CH3CHO: {names: [C2H4O, ALD2, acetaldehyde], bases: {CH3CHO: 44.05 g/mol}, gases: {CCHO: 1}}
  CH3COCH3: {names: [C3H6O], bases: {CH3COCH3: 58.08 g/mol}, gases: {ACET: 1}}
  HCOOH: {names: [formic acid], bases: {HCOOH: 46.03 g/mol}, gases: {HCOOH: 1}}
  CH3COOH: {names: [acetic acid], bases: {CH3COOH: 60.05 g/mol}, gases: {CCO_OH: 1}}
  GLYOXAL: {names: [GLYX], bases: {GLYOXAL: 58.04 g/mol}, gases: {GLY: 1}}
  CH3COCHO: {bases: {CH3COCHO: 72.06 g/mol}, gases: {MGLY: 1}}
  GLYALD: {names: [GLYC], bases: {GLYALD: 60.05 g/mol}, gases: {CCHO: 1}}
  HYAC: {names: [HAC], bases: {HYAC: 74.08 g/mol}, gases: {MEK: 1}}
  MACR: {bases: {MACR: 70.09 g/mol}, gases: {METHACRO: 1}}
  BIGALD: {bases: {BIGALD: 98.10 g/mol}, gases: {DCB1: 1}}
  BZALD: {bases: {BZALD: 106.12 g/mol}, gases: {BALD: 1}}
  PHENOL: {bases: {PHENOL: 94.11 g/mol}, gases: {PHEN: 1}}
  CRESOL: {bases: {CRESOL: 108.14 g/mol}, gases: {CRES: 1}}
  XYLOL: {bases: {XYLOL: 122.16 g/mol}, gases: {CRES: 1}}
  DMS: {names: [C2H6S, dimethyl sulphide], bases: {DMS: 62.13 g/mol}, gases: {DMS: 1}}
