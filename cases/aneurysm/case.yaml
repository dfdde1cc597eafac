# A damped oscillation in an aneurysm, which has an exact solution; the tables hold it at both ends.
# Delestre, Fullana, Ghigo and Lagrée (2016), hal-01403335, with K = 2e4 dyn/cm3, so that beta = K/√π.
format: 1
name: aneurysm
physiological: false
blood: {density: 1 g/cm3, viscosity: 0, linear_friction: 5 1/s}
wall: {beta: 11283.79167 dyn/cm3}
vessels:
  - {name: sac, from: left, to: right, length: 8 cm, radius: radius.csv}
initial: {pressure: [99.003744 dyn/cm2, -99.993744 dyn/cm2]}
inlets:
  - {node: left, state: {pressure: left.csv, velocity: velocity.csv}}
outlets:
  - {node: right, state: {pressure: right.csv, velocity: velocity.csv}}
solver: {method: muscl, cell_size: 0.08 cm, time_step: 1e-4 s, duration: 0.9 s}
probes:
  - {name: left, vessel: sac, at: 0.25}
  - {name: middle, vessel: sac}
  - {name: right, vessel: sac, at: 0.75}
snapshots:
  - {vessel: sac, times: [0.05 s, 0.2 s, 0.4 s, 0.9 s]}
