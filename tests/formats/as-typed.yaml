# SYNTHETIC. The case of the stored runs as its user wrote it, with all else left to the defaults of their day.
start: 2008-05-01T10:00Z
duration: 45 min
domain: {projection: lambert, centre: {lon: 6, lat: 52}, nx: 4, ny: 3, spacing: 100 km, layer_tops: [300 m, 2 km]}
meteorology: {synthetic: true}
chemistry: {mechanism: sulfur}
aerosol: {bins: {lowest_mass: 3.75e-25 kg, per_doubling: 0.5, count: 16}}
organics: {scheme: none}
initial:
  gases: {SO2: 2 ppb, NH3: 1 ppb}
  particles: [{number: 1000 cm-3, diameter: 80 nm, sigma: 1.6, composition: {sulfate: 1}}]
boundary: {gases: {SO2: 1 ppb}}
output:
  every: 30 min
  variables: [N_total, number, SO2]
  means: [N_total]
  sites: [{name: middle, lon: 6.2, lat: 52}]
checkpoint: {keep: 1}
