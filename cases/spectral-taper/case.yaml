# A short taper before a long tube, one spectral element each.
# Example 1 of Lee and Jang (2010), Pure Appl. Chem. 82:321.
format: 1
name: spectral taper
blood: {density: 1.055 g/cm3, viscosity: 0.04853 P, profile: parabolic, axial_diffusion: true}
wall: {law: olufsen, olufsen: {k1: 2e7 dyn/cm2, k2: -22.53 1/cm, k3: 8.65e5 dyn/cm2}}
junctions: static
solver: {method: spectral, linearization: rest}
vessels:
  - {name: short, from: start, to: joint, length: 10 cm, radius: [1.25 cm, 1.131923142 cm], cells: 1}
  - {name: long, from: joint, to: end, length: 2490 cm, radius: 1.131923142 cm, cells: 1}
inlets:
  - {node: start, flow: {sine: {mean: 20 ml/s, amplitude: 100 ml/s, period: 1 s, phase: 90 deg}}}
outlets:
  - {node: end, pressure: 0}
probes:
  - {name: inlet, vessel: short, at: 0}
  - {name: at_5_cm, vessel: short}
