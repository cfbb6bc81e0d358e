# GEOS-Chem's bulk aerosol. Names leave out SpeciesConcVV_, SpeciesConc_, SpeciesRst_ and SpeciesBC_.
# Molar masses are those of its species database, times its ratios of organic mass to carbon (1.4 fresh, 2.1 aged).
# It carries no number: the lognormals are our own round figures for its size ranges. Sea salt is made as sea water is.
optional: true
family: geos-chem
molar_masses:
  OCPO: 16.81 g/mol
  OCPI: 25.22 g/mol
  SOAS: 150 g/mol
  SAL[AC]: 31.4 g/mol
  DST*: 29 g/mol
modes:
  fine:
    diameter: 110 nm
    sigma: 1.8
    mass:
      sulfate: SO4
      ammonium: NH4
      nitrate: NIT
      ec: [BCPI, BCPO]
      poa: [OCPI, OCPO, SOAS]  # the complex scheme's TSOA and ASOA repeat SOAS where both are carried
  fine_sea_salt:
    diameter: 160 nm
    sigma: 1.6
    mass: {sodium: {SALA: 0.3061}, chloride: {SALA: 0.5504}, sulfate: {SALA: 0.0768}, crustal: {SALA: 0.0667}}
  coarse_sea_salt:
    diameter: 1.5 um
    sigma: 1.8
    mass: {sodium: {SALC: 0.3061}, chloride: {SALC: 0.5504}, sulfate: {SALC: 0.0768}, crustal: {SALC: 0.0667}}
  finest_dust: {diameter: 300 nm, sigma: 1.5, mass: {crustal: [DSTbin1, DSTbin2, DSTbin3]}}
  fine_dust: {diameter: 900 nm, sigma: 1.5, mass: {crustal: [DST1, DSTbin4]}}
  medium_dust: {diameter: 2.5 um, sigma: 1.2, mass: {crustal: [DST2, DSTbin5]}}
  coarse_dust: {diameter: 4.4 um, sigma: 1.2, mass: {crustal: [DST3, DSTbin6]}}
  coarsest_dust: {diameter: 7.5 um, sigma: 1.2, mass: {crustal: [DST4, DSTbin7]}}
ignore: ["Met_*", "Chem_*", "SAL?AL", "SAL?CL"]  # the last two are parts of SALA and SALC
