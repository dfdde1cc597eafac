# A small pulse at a fork that reflects half of it, with one daughter closed.
# Bogaers, de Villiers, Kok, Ubbink, Franz, Reddy and du Toit, on staggered finite volumes.
format: 1
name: reflecting bifurcation
blood: {density: 1 g/cm3, viscosity: 0}
wall: {beta: 195959.179 dyn/cm3}
vessels:
  - {name: A, from: start, to: fork, length: 20 cm, radius: 0.56418958 cm, wall: {beta: 80000 dyn/cm3}}
  - {name: B, from: fork, to: end_B, length: 20 cm, radius: 0.23032943 cm}
  - {name: C, from: fork, to: end_C, length: 20 cm, radius: 0.23032943 cm}
inlets:
  - {node: start, absorbing: true, pressure: {pulse: {amplitude: 1 dyn/cm2, width: 0.05 s}}}
outlets:
  - {node: end_B, reflection: 1}
  - {node: end_C, reflection: 0}
solver: {method: staggered-implicit, theta: 1, cell_size: 0.05 cm, time_step: 1e-5 s, duration: 0.4 s, samples: 401}
