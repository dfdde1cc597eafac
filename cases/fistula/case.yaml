# A dialysis fistula at the wrist: the cephalic vein is sewn to the side of the radial artery.
# Sizes are rounded from the example patient of pyNS (Manini and Antiga), with the arteries of the hand merged into one arch.
format: 1
name: radiocephalic fistula
blood: {density: 1050 kg/m3, viscosity: 2.8 mPa s, profile: 2}
wall: {wave_speed: 14 m/s, reference_pressure: 95 mmHg}
vessels:
  - {name: brachial, from: shoulder, to: elbow, length: 28 cm, radius: [2.9 mm, 2.4 mm], wall: {wave_speed: 11 m/s}}
  - {name: radial, from: elbow, to: anastomosis, length: 16 cm, radius: [1.6 mm, 1.3 mm]}
  - {name: distal_radial, from: anastomosis, to: thumb_root, length: 7 cm, radius: 1.1 mm}
  - {name: ulnar, from: elbow, to: palm, length: 23 cm, radius: 1.1 mm}
  - {name: arch, from: palm, to: thumb_root, length: 5 cm, radius: 0.85 mm}
  - {name: thumb, from: thumb_root, to: thumb_tip, length: 3 cm, radius: 0.75 mm}
  - {name: fingers, from: palm, to: finger_tips, length: 3 cm, radius: 1.1 mm}
  # The anastomosis is the loss on the way into the vein.
  - {name: cephalic, from: anastomosis, to: cubital, length: 18 cm, radius: [1.2 mm, 1.5 mm], entry_loss: 4,
     wall: {law: collapsible, wave_speed: 3 m/s, reference_pressure: 0}}
  - {name: upper_cephalic, from: cubital, to: chest, length: 30 cm, radius: 1.8 mm,
     wall: {law: collapsible, wave_speed: 3 m/s, reference_pressure: 0}}
inlets:
  - {node: shoulder, pressure: {fourier: {period: 1 s, mean: 97 mmHg, amplitudes: [15 mmHg, 7 mmHg, 3 mmHg], phases: [-0.4, -0.9, -1.3]}}}
outlets:
  - {node: thumb_tip, windkessel: {r1: 100 mmHg s/ml, c: 0.003 ml/mmHg, r2: 360 mmHg s/ml}}
  - {node: finger_tips, windkessel: {r1: 25 mmHg s/ml, c: 0.012 ml/mmHg, r2: 90 mmHg s/ml}}
  - {node: chest, pressure: 5 mmHg}
probes:
  - {name: brachial, vessel: brachial}
  - {name: fistula, vessel: cephalic}
  - {name: distal_radial, vessel: distal_radial}
  - {name: thumb, vessel: thumb}
# A schematic arm, for drawings.
nodes:
  - {name: shoulder, position: [0, 0]}
  - {name: elbow, position: [0, -28 cm]}
  - {name: anastomosis, position: [-3 cm, -43.5 cm]}
  - {name: thumb_root, position: [-3 cm, -50.5 cm]}
  - {name: thumb_tip, position: [-5 cm, -52.5 cm]}
  - {name: palm, position: [2 cm, -50.8 cm]}
  - {name: finger_tips, position: [2 cm, -53.8 cm]}
  - {name: cubital, position: [-7 cm, -26 cm]}
  - {name: chest, position: [-6 cm, 3.5 cm]}
