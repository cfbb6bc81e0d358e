# WRF-Chem's MOSAIC aerosol in 4 bins from 39 nm to 10 um. Each bin is a lognormal as wide as an even spread over it.
# Secondary organics are taken as non-volatile. Cloud-borne particles are left out.
optional: true
family: racm
modes:
  bin_1:
    number: num_a01
    diameter: 78 nm
    sigma: 1.49
    mass: {sulfate: so4_a01, ammonium: nh4_a01, nitrate: no3_a01, sodium: na_a01, chloride: cl_a01, ec: bc_a01,
           crustal: [oin_a01, ca_a01, co3_a01], poa: [oc_a01, "[ab]soa?_a01", "glysoa_*_a01", "smp*_a01", "*_[co]_a01"]}
  bin_2:
    number: num_a02
    diameter: 310 nm
    sigma: 1.49
    mass: {sulfate: so4_a02, ammonium: nh4_a02, nitrate: no3_a02, sodium: na_a02, chloride: cl_a02, ec: bc_a02,
           crustal: [oin_a02, ca_a02, co3_a02], poa: [oc_a02, "[ab]soa?_a02", "glysoa_*_a02", "smp*_a02", "*_[co]_a02"]}
  bin_3:
    number: num_a03
    diameter: 1200 nm
    sigma: 1.49
    mass: {sulfate: so4_a03, ammonium: nh4_a03, nitrate: no3_a03, sodium: na_a03, chloride: cl_a03, ec: bc_a03,
           crustal: [oin_a03, ca_a03, co3_a03], poa: [oc_a03, "[ab]soa?_a03", "glysoa_*_a03", "smp*_a03", "*_[co]_a03"]}
  bin_4:
    number: num_a04
    diameter: 5000 nm
    sigma: 1.49
    mass: {sulfate: so4_a04, ammonium: nh4_a04, nitrate: no3_a04, sodium: na_a04, chloride: cl_a04, ec: bc_a04,
           crustal: [oin_a04, ca_a04, co3_a04], poa: [oc_a04, "[ab]soa?_a04", "glysoa_*_a04", "smp*_a04", "*_[co]_a04"]}
ignore: ["water_*", "hysw_*"]  # water is diagnosed
