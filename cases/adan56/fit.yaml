# Five factors fitted to two waves. The waves are synthetic, with errors that are correlated over 30 ms, so the truth is known:
# stiffness 1.3, radius 0.95, resistance 0.85, compliance 0.7 and output 1.1. The radial recording starts 120 ms into the beat.
format: 1
case: case.yaml
parameters:
  - {name: stiffness, scale: "vessels.*.wall.young_modulus", log_uniform: [0.4, 3]}
  - {name: radius, scale: "vessels.*.radius", lognormal: {median: 1, sigma: 0.1}}
  - {name: resistance, scale: "outlets.*.windkessel.r2", log_uniform: [0.4, 2.5]}
  - {name: compliance, scale: "outlets.*.windkessel.c", log_uniform: [0.2, 5]}
  - {name: output, scale: inlets.heart.flow, normal: {mean: 1, sd: 0.15}, min: 0.5}
observations:
  - {probe: RightRadial, pressure: radial_pressure.csv, sd: 1 mmHg, shift: true}
  - {probe: RightCCA, flow: carotid_flow.csv, sd: 0.3 ml/s}
  - {pair: carotid_femoral, pulse_wave_velocity: 5.5 m/s, sd: 0.5 m/s, fit: false}
