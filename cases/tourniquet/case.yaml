# A tourniquet is released: a rarefaction runs back into the swollen half, and a shock runs forward.
format: 1
name: tourniquet
blood: {density: 1060 kg/m3, viscosity: 0}
wall: {wave_speed: 4 m/s}
vessels:
  - {name: arm, from: left, to: right, length: 8 cm, radius: 4 mm}
initial: {radius: [[0 cm, 5 mm], [4 cm, 5 mm], [4 cm, 4 mm], [8 cm, 4 mm]]}
outlets:
  - {node: left, open: transmissive}
  - {node: right, open: transmissive}
solver: {method: muscl, cell_size: 0.2 mm, duration: 5 ms, samples: 51}
snapshots:
  - {vessel: arm, times: [0 ms, 2.5 ms, 5 ms]}
