# A generated tree of 10,000 vessels. large.yaml has 100,000, and study.yaml sweeps the smaller one.
format: 1
name: tree of 10,000 vessels
wall: {wave_speed: 6 m/s, reference_pressure: 80 mmHg}
trees:
  - {name: tree, from: heart, radius: 1 cm, exponent: 3, asymmetry: 0.8, length_ratio: 30, vessels: 10000,
     resistance: 1 mmHg s/ml, compliance: 0.3 ml/mmHg}
inlets:
  - {node: heart, flow: {aortic: {heart_rate: 70 bpm, stroke_volume: 70 ml, ejection_time: 0.3 s}}}
solver: {cell_size: 1 mm, precision: single}
probes:
  - {name: root, vessel: tree_0}
  - {name: branch, vessel: tree_100}
  - {name: twig, vessel: tree_9999}
