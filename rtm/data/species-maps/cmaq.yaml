# CMAQ's AERO5 to AERO7 modes.
# Sigmas and diameters are the defaults of CMAQ's AERO_DATA.F; the sodium shares are those of its species definitions.
optional: true
family: carbon-bond
modes:
  aitken:
    number: NUMATKN
    surface: SRFATKN
    diameter: 15 nm
    sigma: 1.7
    mass:
      sulfate: ASO4I
      ammonium: ANH4I
      nitrate: ANO3I
      sodium: ANAI
      chloride: ACLI
      ec: AECI
      crustal: [AOTHRI, A25I]
      poa: [AORGPAI, AORGAI, AORGBI, APOCI, APNCOMI, "A[LSI]V[PO]O?I"]
  accumulation:
    number: NUMACC
    surface: SRFACC
    diameter: 80 nm
    sigma: 2.0
    mass:
      sulfate: ASO4J
      ammonium: ANH4J
      nitrate: ANO3J
      sodium: ANAJ
      chloride: ACLJ
      ec: AECJ
      crustal: [AOTHRJ, A25J, AFEJ, AALJ, ASIJ, ATIJ, ACAJ, AMGJ, AKJ, AMNJ]
      # Secondary organics arrive aged, and are taken as non-volatile.
      poa: [AORGPAJ, "AORG[ABC]J", APOCJ, APNCOMJ, "A[LSI]V[PO]O?J", "AALK*J", "AXYL?J", "ATOL?J", "ABNZ?J", "APAH?J",
            "ATRP?J", "AISO?J", ASQTJ, "AOLG?J", AGLYJ, "AMT*J", APCSOJ, "AAVB?J"]
  coarse:
    number: NUMCOR
    surface: SRFCOR
    diameter: 600 nm
    sigma: 2.2
    mass:
      sulfate: ASO4K
      ammonium: ANH4K
      nitrate: ANO3K
      sodium: {ANAK: 1, ASEACAT: 0.8373}
      chloride: ACLK
      crustal: {ASOIL: 1, ACORS: 1, ASEACAT: 0.1627}
ignore: ["AH2O?", "AH3OP?", AORGH2OJ]  # water is diagnosed
