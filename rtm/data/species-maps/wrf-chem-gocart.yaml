# WRF-Chem's GOCART aerosol, in which `sulf` is particulate sulfate and not the acid's vapour. Organic mass is 1.8 times
# the carbon, as in its PM2.5. It carries no number: the lognormals are our own round figures for its size ranges.
# What its PM10 leaves out (DUST_5 and SEAS_4) is left out here.
optional: true
family: mozart
modes:
  fine:
    diameter: 110 nm
    sigma: 1.8
    mass: {sulfate: sulf, ec: [BC1, BC2], poa: {OC1: 1.8, OC2: 1.8}, crustal: P25}
  fine_sea_salt: {diameter: 350 nm, sigma: 1.6, mass: {sodium: {SEAS_1: 0.3934}, chloride: {SEAS_1: 0.6066}}}
  medium_sea_salt: {diameter: 1.5 um, sigma: 1.4, mass: {sodium: {SEAS_2: 0.3934}, chloride: {SEAS_2: 0.6066}}}
  coarse_sea_salt: {diameter: 4.5 um, sigma: 1.4, mass: {sodium: {SEAS_3: 0.3934}, chloride: {SEAS_3: 0.6066}}}
  fine_dust: {diameter: 900 nm, sigma: 1.5, mass: {crustal: DUST_1}}
  medium_dust: {diameter: 2.5 um, sigma: 1.2, mass: {crustal: DUST_2}}
  coarse_dust: {diameter: 4.4 um, sigma: 1.2, mass: {crustal: [DUST_3, P10]}}
  coarsest_dust: {diameter: 7.5 um, sigma: 1.2, mass: {crustal: DUST_4}}
ignore: [DUST_5, SEAS_4]
