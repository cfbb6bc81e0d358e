# WRF-Chem's MOSAIC aerosol in 8 bins from 39 nm to 10 um. Each bin is a lognormal as wide as an even spread over it.
# Secondary organics are taken as non-volatile. Cloud-borne particles are left out.
optional: true
family: racm
modes:
  bin_1:
    number: num_a01
    diameter: 55 nm
    sigma: 1.22
    mass: {sulfate: so4_a01, ammonium: nh4_a01, nitrate: no3_a01, sodium: na_a01, chloride: cl_a01, ec: bc_a01,
           crustal: [oin_a01, ca_a01, co3_a01], poa: [oc_a01, "[ab]soa?_a01", "glysoa_*_a01", "smp*_a01", "*_[co]_a01"]}
  bin_2:
    number: num_a02
    diameter: 110 nm
    sigma: 1.22
    mass: {sulfate: so4_a02, ammonium: nh4_a02, nitrate: no3_a02, sodium: na_a02, chloride: cl_a02, ec: bc_a02,
           crustal: [oin_a02, ca_a02, co3_a02], poa: [oc_a02, "[ab]soa?_a02", "glysoa_*_a02", "smp*_a02", "*_[co]_a02"]}
  bin_3:
    number: num_a03
    diameter: 220 nm
    sigma: 1.22
    mass: {sulfate: so4_a03, ammonium: nh4_a03, nitrate: no3_a03, sodium: na_a03, chloride: cl_a03, ec: bc_a03,
           crustal: [oin_a03, ca_a03, co3_a03], poa: [oc_a03, "[ab]soa?_a03", "glysoa_*_a03", "smp*_a03", "*_[co]_a03"]}
  bin_4:
    number: num_a04
    diameter: 440 nm
    sigma: 1.22
    mass: {sulfate: so4_a04, ammonium: nh4_a04, nitrate: no3_a04, sodium: na_a04, chloride: cl_a04, ec: bc_a04,
           crustal: [oin_a04, ca_a04, co3_a04], poa: [oc_a04, "[ab]soa?_a04", "glysoa_*_a04", "smp*_a04", "*_[co]_a04"]}
  bin_5:
    number: num_a05
    diameter: 880 nm
    sigma: 1.22
    mass: {sulfate: so4_a05, ammonium: nh4_a05, nitrate: no3_a05, sodium: na_a05, chloride: cl_a05, ec: bc_a05,
           crustal: [oin_a05, ca_a05, co3_a05], poa: [oc_a05, "[ab]soa?_a05", "glysoa_*_a05", "smp*_a05", "*_[co]_a05"]}
  bin_6:
    number: num_a06
    diameter: 1800 nm
    sigma: 1.22
    mass: {sulfate: so4_a06, ammonium: nh4_a06, nitrate: no3_a06, sodium: na_a06, chloride: cl_a06, ec: bc_a06,
           crustal: [oin_a06, ca_a06, co3_a06], poa: [oc_a06, "[ab]soa?_a06", "glysoa_*_a06", "smp*_a06", "*_[co]_a06"]}
  bin_7:
    number: num_a07
    diameter: 3500 nm
    sigma: 1.22
    mass: {sulfate: so4_a07, ammonium: nh4_a07, nitrate: no3_a07, sodium: na_a07, chloride: cl_a07, ec: bc_a07,
           crustal: [oin_a07, ca_a07, co3_a07], poa: [oc_a07, "[ab]soa?_a07", "glysoa_*_a07", "smp*_a07", "*_[co]_a07"]}
  bin_8:
    number: num_a08
    diameter: 7100 nm
    sigma: 1.22
    mass: {sulfate: so4_a08, ammonium: nh4_a08, nitrate: no3_a08, sodium: na_a08, chloride: cl_a08, ec: bc_a08,
           crustal: [oin_a08, ca_a08, co3_a08], poa: [oc_a08, "[ab]soa?_a08", "glysoa_*_a08", "smp*_a08", "*_[co]_a08"]}
ignore: ["water_*", "hysw_*"]  # water is diagnosed
