# A sine wave in a Voigt tube with a matched resistance; --set wall.retardation_time=0 gives the elastic one.
# Virag, Korade and Šavar. Their resistance, wave speed and area force this density, 42 times that of blood.
format: 1
name: viscoelastic tube
physiological: false
blood: {density: 44.4407 g/cm3, viscosity: 0}
wall: {law: linear, wave_speed: 600 cm/s, retardation_time: 0.5 s}
vessels:
  - {name: tube, from: start, to: end, length: 200 cm, radius: 2.5231325 cm}
inlets:
  - {node: start, pressure: {sine: {amplitude: 100 mmHg, period: 1 s}}}
outlets:
  - {node: end, resistance: 1 mmHg s/ml}
solver: {method: characteristics, cell_size: 8 cm, time_step: 0.01 s, tolerance: 0.001 mmHg}
probes:
  - {name: inlet, vessel: tube, at: 0}
  - {name: at_4_cm, vessel: tube, at: 0.02}
  - {name: outlet, vessel: tube, at: 1}
