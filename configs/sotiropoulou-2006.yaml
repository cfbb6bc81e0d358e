# The Athens runs of Sotiropoulou et al. (2006), Aerosol Sci. Technol. 40, 557, on SYNTHETIC inputs.
# From the paper: the episode, grid, site, bins, processes, nucleation and survival, terpene yields, CCN and variants.
# Ours: the weather (flat ground, no sea breeze), the emissions, the initial and boundary air, and SAPRC-99 for SAPRC-90.
# Outside 240-300 K and 5-95 % humidity the paper has no nucleation; here the rate at the nearest limit holds.
base:
  start: 2003-06-22T00:00+02:00
  duration: 96 h

  domain: athens
  meteorology:
    synthetic: true  # adding `files` replaces it

  emissions:
    - {name: anthropogenic, synthetic: true}
    - {name: biogenic, online: biogenic}

  initial: continental-background
  boundary: continental-background

  processes: {cloud_chemistry: off, convection: off}  # not among the paper's processes

  aerosol:
    bins: uam-aero-8
    nucleation: [{scheme: napari-2002}]
    survival: sotiropoulou-2006  # nano-Koehler growth to the lowest edge, 40 nm
    sulfuric_acid: steady-state
    accommodation: {sulfuric_acid: 1, organics: 1}

  organics:
    scheme: sotiropoulou-2006
    uptake: equilibrium
    low_volatility_share: 0.1  # ours: the paper does not say how much of the vapour can grow nuclei

  output:
    layers: surface
    variables: [default, sulfuric_acid, condensation_sink, nucleation_rate]
    ccn: {theory: sotiropoulou-2006, supersaturations: [0.1 %, 0.5 %, 0.8 %, 1 %]}
    sites:
      - {name: Thrakomakedones, lon: 23.758, lat: 38.144}

spin_up: 48 h

cases:
  no-nucleation: {processes.nucleation: off}

  soluble-organics: {output.ccn.soluble_organics: 0.6}
  soluble-organics-no-nucleation: {output.ccn.soluble_organics: 0.6, processes.nucleation: off}

  accommodation-0.1: {aerosol.accommodation: {sulfuric_acid: 0.1, organics: 0.1}}
  accommodation-0.01: {aerosol.accommodation: {sulfuric_acid: 0.01, organics: 0.01}}

  # Enthalpies of 10 and 25 kcal mol-1, for the base's 17.
  enthalpy-10:
    organics.scheme.products.soa_oh.enthalpy: &low 41840 J mol-1
    organics.scheme.products.soa_o3_1.enthalpy: *low
    organics.scheme.products.soa_o3_2.enthalpy: *low
    organics.scheme.products.soa_no3.enthalpy: *low
  enthalpy-25:
    organics.scheme.products.soa_oh.enthalpy: &high 104600 J mol-1
    organics.scheme.products.soa_o3_1.enthalpy: *high
    organics.scheme.products.soa_o3_2.enthalpy: *high
    organics.scheme.products.soa_no3.enthalpy: *high

  # 762 ug m-3 per ppm of terpene, which is 13.7 % by mass at 298 K, of a product that does not evaporate.
  constant-yield:
    organics.scheme.products.soa_oh.saturation: 0 ug m-3
    organics.scheme.precursors.terpene_oh.mass_yields: &constant {soa_oh: 0.137}
    organics.scheme.precursors.terpene_o3.mass_yields: *constant
    organics.scheme.precursors.terpene_no3.mass_yields: *constant
