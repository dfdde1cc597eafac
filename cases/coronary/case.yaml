# A left coronary artery in hyperaemia, with a lesion drawn in its radius table, and the fractional flow reserve beyond it.
# The sizes and the beds are typical values, not a patient's. FFR is /pairs/mean_pressure_ratio; below 0.80 a lesion counts as significant.
format: 1
name: coronary
wall: {wave_speed: 10 m/s, reference_pressure: 90 mmHg}
vessels:
  - {name: left_main, from: ostium, to: fork, length: 12 mm, radius: 2.2 mm}
  - name: anterior_descending
    from: fork
    to: apex
    length: 70 mm
    radius: [[0 mm, 1.7 mm], [20 mm, 1.6 mm], [28 mm, 0.65 mm], [32 mm, 0.65 mm], [40 mm, 1.5 mm], [70 mm, 1.4 mm]]
  - {name: circumflex, from: fork, to: side, length: 50 mm, radius: [1.6 mm, 1.4 mm]}
inlets:
  - {node: ostium, pressure: {fourier: {period: 0.8 s, mean: 95 mmHg, amplitudes: [16 mmHg, 6 mmHg, 2 mmHg], phases: [-0.6, -1.2, -1.9]}}}
outlets:
  - node: apex
    coronary: &bed
      ra1: 10 mmHg s/ml
      ca: 0.001 ml/mmHg
      ra2: 15 mmHg s/ml
      cim: 0.008 ml/mmHg
      rv: 5 mmHg s/ml
      myocardial_pressure: {pulse: {amplitude: 60 mmHg, width: 0.35 s, period: 0.8 s}}
  - {node: side, coronary: *bed}
probes:
  - {name: ostium, vessel: left_main, at: 0}
  - {name: throat, vessel: anterior_descending, at: 0.43}
  - {name: distal, vessel: anterior_descending, at: 0.9}
  - {name: circumflex, vessel: circumflex, at: 0.9}
pairs:
  - {name: ffr_lesion, from: ostium, to: distal}
  - {name: ffr_circumflex, from: ostium, to: circumflex}
