# Dimethylamine is emitted, oxidised by OH and taken up by particles, and it forms new ones with sulfuric acid.
# Run it with `rtm box amine.yaml`. The inputs are SYNTHETIC. All but `box` serves a 3-D case unchanged.
extends: box-day

vapours:
  # The uptake coefficient is that of Yu and Luo (2014), Atmos. Chem. Phys. 14, 12455.
  DMA: {molar_mass: 45.08 g/mol, density: 680 kg m-3, into: aminium, accommodation: 0.03, henry: 57}

chemistry:
  mechanism:
    extends: saprc99
    reactions:
      DMA_OH: DMA + HO -> ; 2.89e-11 * exp(245/T)

aerosol:
  nucleation:
    - {scheme: acid_amine, file: amine.py, cluster: {SULF: 4, DMA: 4}}

box:
  gas_emissions: {DMA: 1 ppt/h}
