# Radon that seeps from the ground into a mixed layer, and decays there. The inputs are SYNTHETIC.
# Run it with `rtm box radon.yaml`. The `inert_gases` and `own_processes` serve a 3-D case unchanged.
start: 2008-05-01T00:00Z
duration: 10 d
step: 15 min
output: {every: 6 h, variables: [RN222], precision: float64}

air: {temperature: 288 K, pressure: 1000 hPa, relative_humidity: 50 %, mixing_height: 1000 m}
processes: {default: off, emissions: on}

inert_gases: {RN222: 222 g/mol}
box:
  synthetic: true
  gas_emissions: {RN222: 1 cm-2 s-1}  # atoms

own_processes:
  - {name: decay, file: radon.py, after: chemistry}
