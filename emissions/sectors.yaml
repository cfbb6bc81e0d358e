# The sectors that the shipped tables know, with the names that inventories use for them: GNFR letters and titles,
# input4MIPs and CEDS titles, and the codes and titles of CAMS-GLOB, EDGAR, HTAP and ECLIPSE.
# Case and punctuation do not matter.
# A table with no row for a sector uses the row of its `like` or `part_of`. A sector that is `part_of` another is
# selected by the name of either.
power:
  names: [A, A_PublicPower, public power, energy, ene, energy sector, power industry]
industry:
  names: [B, B_Industry, industrial, industrial sector, ind, ref, REF_TRF, CHE, IRO, NFE, NMM, FOO_PAP, NEU]
residential:
  names: [C, C_OtherStationaryComb, C_OtherStatComb, other stationary comb,
          "residential, commercial, other", res, rco, com, dom]
fugitive:
  names: [D, D_Fugitive, D_Fugitives, fef, PRO, PRO_FFF, PRO_COAL, PRO_GAS, PRO_OIL, FFF, flr]
solvents:
  names: [E, E_Solvents, solvents production and application, slv, PRU_SOL]
road:
  names: [F, F1, F2, F3, F4, F_RoadTransport, tro, TRO_noRES, TRO_RES, road transport, brake and tyre wear]
transport:
  names: [transportation, transportation sector, tra]
  like: road
shipping:
  names: [G, G_Shipping, international shipping, shp, ships, TNR_Ship, domestic shipping, P_IntShipping]
aviation:
  names: [H, H_Aviation, avi, TNR_Aviation_LTO, domestic aviation, international aviation,
          domestic aviation LTO, international aviation LTO]
off_road:
  names: [I, I_OffRoad, tnr, TNR_Other, other ground transport]
waste:
  names: [J, J_Waste, swd, wst, SWD_INC, SWD_LDF, WWT]
livestock:
  names: [K, K_AgriLivestock, agri livestock, agl, mma, MNM, ENF, agriculture livestock]
other_agriculture:
  names: [L, L_AgriOther, agri other, ags, agriculture crops]
agriculture:
  names: [agr]
  like: livestock
crop_burning:
  names: [awb, agricultural waste burning, agricultural waste burning on fields]
  like: fires
fires:
  names: [fire, biomass burning, wildfires, forest burning, grassland burning, peat burning]
vegetation:
  names: [biogenic, bio]
M_Other: {like: off_road}

BUILDINGS: {part_of: residential}
IND_COMBUSTION: {part_of: industry}
IND_PROCESSES: {part_of: industry}
FUEL_EXPLOITATION: {part_of: fugitive}
fef_coal: {part_of: fugitive}
fef_gas: {part_of: fugitive}
fef_oil: {part_of: fugitive}
# Aircraft that climb or descend, cruise, and fly supersonically. Where `heights` has no row for them, they fill
# `aloft`, in metres above the ground. These heights are a choice.
TNR_Aviation_CDS:
  names: [domestic aviation CDS, international aviation CDS]
  part_of: aviation
  aloft: [1000, 9000]
TNR_Aviation_CRS:
  names: [domestic aviation CRS, international aviation CRS, O_AviCruise]
  part_of: aviation
  aloft: [9000, 13000]
TNR_Aviation_SPS: {part_of: aviation, aloft: [13000, 18000]}
