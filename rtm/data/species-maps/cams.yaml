# The CAMS global reanalysis and forecasts (ECMWF) onto SAPRC-99. Gases with the same or a known other name need no line.
# Sea salt is stored at 80 % humidity, 4.3 times its dry mass. As in ECMWF's formula for PM10, its third bin is
# left out, and 0.4 of the third dust bin is kept. Sea salt's make-up is that of sea water.
# CAMS carries no number: the lognormals are our own round figures for the bins' size ranges.
optional: true
gases:
  O3: go3
  ALK1: c2h6
  ALK2: c3h8
  OLE1: c3h6
  TRP1: c10h16
modes:
  fine:
    diameter: 110 nm
    sigma: 1.8
    mass:
      sulfate: aermr11
      ammonium: aermr18
      nitrate: aermr16
      poa: [aermr07, aermr08, aermr19, aermr20]   # the last two are the secondary organics of recent forecasts
      ec: [aermr09, aermr10]
  fine_sea_salt:
    diameter: 160 nm
    sigma: 1.6
    mass:
      sodium: {aermr01: 0.07119}
      chloride: {aermr01: 0.12800}
      sulfate: {aermr01: 0.01786}
      crustal: {aermr01: 0.01551}
  coarse_sea_salt:
    diameter: 1 um
    sigma: 1.75
    mass:
      sodium: {aermr02: 0.07119}
      chloride: {aermr02: 0.12800}
      sulfate: {aermr02: 0.01786}
      crustal: {aermr02: 0.01551}
      nitrate: aermr17
  fine_dust: {diameter: 450 nm, sigma: 1.5, mass: {crustal: aermr04}}
  medium_dust: {diameter: 1.35 um, sigma: 1.2, mass: {crustal: aermr05}}
  coarse_dust: {diameter: 2.6 um, sigma: 1.5, mass: {crustal: {aermr06: 0.4}}}
ignore: [aermr03]
