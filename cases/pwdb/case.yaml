# The Pulse Wave Database: 116 arteries of a healthy 25-year-old, and in study.yaml its 4,374 subjects.
# The recipe and its numbers are those of Charlton et al. (2019), doi:10.1152/ajpheart.00218.2019. The tables here restate numbers from
# github.com/peterhcharlton/pwdb, which is under the MIT licence, © 2019 King's College London.
format: 1
name: pwdb
blood: {density: 1060, viscosity: 2.5 mPa s, profile: 2}
wall:
  olufsen: {k1: 300 kPa, k2: -1350, k3: 53.849 kPa}
  reference_pressure: 74.9 mmHg
  viscosity_rule: {b0: 0.6, b1: 0.00075}
vessels: vessels.csv
nodes: nodes.csv
peripheral_resistance: 9.2167e7
inlets:
  - node: n1
    flow:
      table: ejection.csv
      ejection: {heart_rate: 72.916 bpm, stroke_volume: 66.334 ml, ejection_time: 282 ms, peak_time: 79 ms, reverse_volume: 0.73 ml}
probes:
  - {name: root, vessel: ascending_aorta, at: 0}
  - {name: thoracic, vessel: descending_thoracic_aorta_1, at: 1}
  - {name: abdominal, vessel: abdominal_aorta_4, at: 0}
  - {name: bifurcation, vessel: abdominal_aorta_5, at: 1}
  - {name: carotid, vessel: left_common_carotid}
  - {name: temporal, vessel: left_superior_temporal, at: 1}
  - {name: cerebral, vessel: left_superior_middle_cerebral, at: 1}
  - {name: brachial, vessel: left_brachial, at: 0.75}
  - {name: radial, vessel: left_radial, at: 1}
  - {name: digital, vessel: left_digital_3, at: 1}
  - {name: iliac, vessel: left_external_iliac}
  - {name: femoral, vessel: left_femoral}
  - {name: ankle, vessel: left_anterior_tibial, at: 1}
pairs:
  - {name: carotid_femoral, from: carotid, to: femoral}
  - {name: root_brachial, from: root, to: brachial}
  - {name: brachial_radial, from: brachial, to: radial}
  - {name: femoral_ankle, from: femoral, to: ankle}
