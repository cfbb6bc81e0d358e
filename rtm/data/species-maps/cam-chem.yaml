# The MAM4 modes of CAM-chem and WACCM. Their sulfate is ammonium bisulfate.
# Sigmas follow Liu et al. (2012, 2016); the diameters count only where a file has no number.
optional: true
family: mozart
modes:
  accumulation:
    number: num_a1
    diameter: 110 nm
    sigma: 1.8
    mass:
      sulfate: {so4_a1: 0.8345}
      ammonium: {so4_a1: 0.1567}
      sodium: {ncl_a1: 0.3934}
      chloride: {ncl_a1: 0.6066}
      crustal: dst_a1
      poa: [pom_a1, "soa*_a1"]
      ec: bc_a1
  aitken:
    number: num_a2
    diameter: 26 nm
    sigma: 1.6
    mass:
      sulfate: {so4_a2: 0.8345}
      ammonium: {so4_a2: 0.1567}
      sodium: {ncl_a2: 0.3934}
      chloride: {ncl_a2: 0.6066}
      crustal: dst_a2
      poa: ["soa*_a2"]
  coarse:
    number: num_a3
    diameter: 2 um
    sigma: 1.8
    mass:
      sulfate: {so4_a3: 0.8345}
      ammonium: {so4_a3: 0.1567}
      sodium: {ncl_a3: 0.3934}
      chloride: {ncl_a3: 0.6066}
      crustal: dst_a3
  primary_carbon:
    number: num_a4
    diameter: 50 nm
    sigma: 1.6
    mass:
      poa: [pom_a4]
      ec: bc_a4
