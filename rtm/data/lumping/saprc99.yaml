# The organic gases of each family of mechanisms, as those of SAPRC-99. They are matched by structure, carbon number and
# reactivity: our own approximation, not a published table. A gas with the same or a known other name needs no line.
# Names hold in any letter case, and a variable that the run has another gas for is left to that gas.
# A line is passed over if its gas has a variable of its own that the line does not name. A variable is used once.
carbon-bond:
  ALK1: ETHA
  ALK2: [PRPA, ETHY]
  ALK3: {PAR: 0.25, ETOH: 1}
  ETHENE: ETH
  OLE1: OLE
  OLE2: IOLE
  ARO1: TOL
  ARO2: [XYL, XYLMN]
  RCHO: ALDX
  MEK: KET
  PAN2: PANX
  RNO3: [NTR, NTR1, NTR2, INTR]
  ISOPROD: ISPD
  TRP1: [TERP, APIN, BPIN, LIM]
racm:  # and CBM-Z, under WRF-Chem's names
  ALK1: ETH
  ALK2: ACE
  ALK3: {HC3: 1, EOH: 1, C2H5OH: 1, PAR: 0.25}
  ALK4: HC5
  ALK5: [HC8, HC10]
  OLE1: OLT
  OLE2: [OLI, DIEN, BDE13]
  ARO1: [TOL, EBZ]
  ARO2: [XYL, XYM, XYO, XYP, XYE]
  CCHO: ALD  # in RADM2 and RACM
  RCHO: ALD  # in RACM2 and CRACMM, whose acetaldehyde is ACD
  MEK: [MEK, KET]
  ROOH: OP2
  RNO3: [ONIT, ISON]
  PAN2: PPN
  MA_PAN: [MPAN, TPAN]
  TRP1: [API, LIM]
saprc:  # SAPRC-07, and the species that some versions carry apart
  ALK1: [ALK1, C2H6]
  ALK2: [ALK2, ACETYLENE, ACYE, C2H2, C3H8]
  ALK3: [ALK3, ETOH]
  OLE1: [OLE1, PROPENE, C3H6]
  OLE2: [OLE2, BUTADIENE13]
  ARO1: [ARO1, TOLUENE]
  ARO2: [ARO2, ARO2MN, MXYL, OXYL, PXYL, TMBENZ124, NAPHTHAL]
  CCO_OH: [CCO_OH, CCOOH]
  CCO_OOH: [CCO_OOH, CCOOOH]
  PROD2: [PROD2, PRD2]
  ISOPROD: [ISOPROD, IPRD]
  MA_PAN: [MA_PAN, MAPAN]
  TRP1: [TRP1, TERP, APIN]
mozart:  # also under WRF-Chem's names
  ALK1: C2H6
  ALK2: [C3H8, C2H2]
  ALK3: C2H5OH
  ALK4: BIGALK
  OLE1: C3H6
  OLE2: BIGENE
  ARO1: [TOLUENE, TOL]
  ARO2: [XYLENES, XYL]
  MA_PAN: MPAN
  TRP1: [MTERP, C10H16, APIN, BPIN, LIMON, MYRC]
geos-chem:
  ALK1: C2H6
  ALK2: [C3H8, C2H2]
  ALK3: EOH
  ALK5: ALK6
  OLE1: PRPE
  ARO1: TOLU
  ARO2: XYLE
  RNO3: [R4N2, ALK4N2]
  PAN2: PPN
  MA_PAN: MPAN
  TRP1: [MTPA, MTPO, LIMO]
