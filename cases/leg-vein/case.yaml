# The calf pump of a walking leg.
# Each step squeezes the deep vein between two valves, so that it empties towards the heart and refills from the foot.
# That lowers the pressure at the ankle far below the weight of the column of blood above it.
format: 1
name: leg vein
gravity: [0, 0, -9.81]
wall: {law: collapsible, wave_speed: 2 m/s, retardation_time: 2 ms}
solver: {cell_size: 7 mm, samples: 400}
nodes:
  - {name: ankle, position: [0, 0, -110 cm]}
  - {name: below_calf, position: [0, 0, -100 cm]}
  - {name: calf_start, position: [0, 0, -100 cm]}
  - {name: calf_end, position: [0, 0, -75 cm]}
  - {name: knee, position: [0, 0, -75 cm]}
  - {name: groin, position: [0, 0, -35 cm]}
vessels:
  - {name: ankle_vein, from: ankle, to: below_calf, length: 10 cm, radius: 3 mm}
  - {name: calf_vein, from: calf_start, to: calf_end, length: 25 cm, radius: 5 mm,
     wall: {external_pressure: {pulse: {amplitude: 80 mmHg, width: 0.5 s, period: 1.2 s}}}}
  - {name: thigh_vein, from: knee, to: groin, length: 40 cm, radius: 5 mm}
compartments:
  - {name: foot, compliance: 0.2 ml/mmHg, unstressed_volume: 30 ml}
links:
  - {name: arterioles, from: artery, to: foot, resistance: 60 mmHg s/ml}
  - {name: venules, from: foot, to: ankle, resistance: 2 mmHg s/ml}
  - {name: lower_valve, from: below_calf, to: calf_start, valve: {area: 0.3 cm2}}
  - {name: upper_valve, from: calf_end, to: knee, valve: {area: 0.6 cm2}}
inlets:
  - {node: artery, pressure: 180 mmHg}    # 95 mmHg, and the column from the heart
outlets:
  - {node: groin, resistance: 0.1 mmHg s/ml, outflow_pressure: 32 mmHg}
