# The subclavian artery forking into two vessels that go on for ever.
# Example 2 of Lee and Jang (2010), Pure Appl. Chem. 82:321, with the areas of the 55-artery tree.
format: 1
name: spectral subclavian
blood: {density: 1.055 g/cm3, viscosity: 0.04853 P, profile: parabolic, axial_diffusion: true}
wall: {law: olufsen, olufsen: {k1: 2e7 dyn/cm2, k2: -22.53 1/cm, k3: 8.65e5 dyn/cm2}}
junctions: static
solver: {method: spectral, linearization: rest}
vessels:
  - {name: subclavian, from: start, to: fork, length: 3.4 cm, radius: 0.422954083 cm, cells: 1}
  - {name: vertebral, from: fork, to: head, length: 5 cm, radius: 0.197868936 cm, cells: 1}
  - {name: brachial, from: fork, to: arm, length: 20 cm, radius: 0.402911953 cm, cells: 1}
inlets:
  - {node: start, flow: {sine: {amplitude: 10 ml/s, period: 1 s, phase: 90 deg}}}
outlets:
  - {node: head, open: semi-infinite}
  - {node: arm, open: semi-infinite}
probes:
  - {name: A, vessel: subclavian, at: 0.588235294}    # 2 cm
  - {name: B, vessel: vertebral, at: 1}
  - {name: C, vessel: brachial, at: 1}
