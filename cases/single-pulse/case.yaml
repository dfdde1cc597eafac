# A short pulse along a 10 m tube; --set blood.viscosity=0 gives the inviscid case.
# Benchmark of Boileau et al. (2015), IJNMBE 31:e02732 (data CC0).
format: 1
name: single pulse
blood: {density: 1050 kg/m3, viscosity: 4 mPa s, profile: 9}
wall: {young_modulus: 400 kPa, thickness: 1.5 mm}
vessels:
  - {name: tube, from: start, to: end, length: 10 m, radius: 1 cm}
inlets:
  - {node: start, flow: {pulse: {shape: gaussian, amplitude: 1 ml/s, time: 0.05 s, width: 0.01 s}}}
outlets:
  - {node: end, reflection: 0}
solver: {duration: 1.7 s, samples: 3401}
probes:
  - {name: start, vessel: tube, at: 0}
  - {name: middle, vessel: tube}
  - {name: end, vessel: tube, at: 1}
snapshots:
  - {vessel: tube, times: [0.1 s, 0.3 s, 0.5 s, 0.7 s, 0.9 s, 1.1 s, 1.3 s, 1.5 s]}
