# A narrowed iliac artery beside a healthy one.
format: 1
name: iliac stenosis
blood: {density: 1060 kg/m3, viscosity: 4 mPa s, profile: 9}
wall: {young_modulus: 700 kPa, thickness: 0.72 mm, reference_pressure: 75 mmHg}
vessels:
  - {name: aorta, from: heart, to: fork, length: 20 cm, radius: 8.6 mm, wall: {young_modulus: 500 kPa, thickness: 1 mm}}
  - {name: healthy, from: fork, to: left_leg, length: 12 cm, radius: 5 mm}
  - {name: narrowed, from: fork, to: right_leg, length: 12 cm, radius: 5 mm, stenosis: {severity: 75 %, length: 2 cm}}
inlets:
  - {node: heart, flow: {aortic: {heart_rate: 70 bpm, stroke_volume: 25 ml, ejection_time: 0.3 s}}}
outlets:
  - {node: left_leg, windkessel: {r1: matched, c: 0.2 ml/mmHg, total: 6.4 mmHg s/ml}}
  - {node: right_leg, windkessel: {r1: matched, c: 0.2 ml/mmHg, total: 6.4 mmHg s/ml}}
probes:
  - {name: beyond, vessel: narrowed, at: 0.9}
  - {name: healthy, vessel: healthy, at: 0.9}
  - {name: aorta, vessel: aorta}
pairs:
  - {name: across, from: aorta, to: beyond}
