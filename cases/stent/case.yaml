# A pulse through a stent a hundred times as stiff as its artery.
# Bogaers, de Villiers, Kok, Ubbink, Franz, Reddy and du Toit, on staggered finite volumes.
format: 1
name: stent
blood: {density: 1 g/cm3, viscosity: 0.035 P, profile: 2}
vessels:
  - name: tube
    from: start
    to: end
    length: 15 cm
    radius: 0.5 cm
    wall:
      beta:
        - [0 cm, 451352 dyn/cm3]
        - [5 cm, 451352 dyn/cm3]
        - [5 cm, 45135200 dyn/cm3]
        - [10 cm, 45135200 dyn/cm3]
        - [10 cm, 451352 dyn/cm3]
        - [15 cm, 451352 dyn/cm3]
inlets:
  - {node: start, absorbing: true, pressure: {pulse: {amplitude: 2e4 dyn/cm2, width: 0.165 s}}}
outlets:
  - {node: end, reflection: 0}
solver: {method: staggered-implicit, theta: 1, cell_size: 0.2 cm, time_step: 1e-5 s, duration: 0.2 s, samples: 2001}
probes:
  - {name: P, vessel: tube, at: 0.25}
  - {name: M, vessel: tube, at: 0.5}
  - {name: D, vessel: tube, at: 0.75}
snapshots:
  - {vessel: tube, times: [25 ms, 50 ms, 100 ms, 150 ms]}
