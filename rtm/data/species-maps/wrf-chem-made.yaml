# WRF-Chem's MADE modes, with SORGAM or the volatility basis set. Sigmas and diameters are those of its
# module_data_sorgam.F. Secondary organics are taken as non-volatile. Cloud-borne particles are left out.
optional: true
family: racm
modes:
  aitken:
    number: nu0
    diameter: 10 nm
    sigma: 1.7
    mass: {sulfate: so4ai, ammonium: nh4ai, nitrate: no3ai, sodium: naai, chloride: clai, ec: eci, crustal: p25i,
           poa: [orgpai, "org???[0-9]i", "orgba?i", "[ab]soa?i"]}
  accumulation:
    number: ac0
    diameter: 70 nm
    sigma: 2.0
    mass: {sulfate: so4aj, ammonium: nh4aj, nitrate: no3aj, sodium: naaj, chloride: claj, ec: ecj, crustal: p25j,
           poa: [orgpaj, "org???[0-9]j", "orgba?j", "[ab]soa?j"]}
  coarse:
    number: corn
    diameter: 1 um
    sigma: 2.5
    mass: {sodium: {seas: 0.3934}, chloride: {seas: 0.6066}, crustal: [soila, antha]}
