# A closed loop: four chambers, the lungs, one artery, one bed and one vein.
# Chambers: Liang et al. (2009). Valves: Mynard et al. (2012). Both as tabulated in circulatory_autogen.
format: 1
name: small loop
circulation: {heart_rate: 60 bpm, blood_volume: 4000 ml}
blood: {density: 1050 kg/m3, viscosity: 4 mPa s, profile: 9}
vessels:
  - {name: artery, from: root, to: arteriole, length: 40 cm, radius: 12 mm, wall: {wave_speed: 5 m/s, reference_pressure: 80 mmHg}}
  - {name: vein, from: venule, to: cava, length: 40 cm, radius: 10 mm, wall: {law: collapsible, wave_speed: 1.5 m/s}}
beds:
  - {name: body, from: arteriole, to: venule, r1: 0.08 mmHg s/ml, c1: 1 ml/mmHg, r2: 0.9 mmHg s/ml,
     c2: 60 ml/mmHg, r3: 0.05 mmHg s/ml, unstressed_volume: 2500 ml}
compartments:
  - {name: LA, unstressed_volume: 4 ml, chamber: {min_elastance: 0.09 mmHg/ml, max_elastance: 0.16 mmHg/ml,
                                                  onset: -0.2 s, contraction_time: 0.17 s, relaxation_time: 0.17 s}}
  - {name: LV, unstressed_volume: 5 ml, chamber: {min_elastance: 0.08 mmHg/ml, max_elastance: 2.83 mmHg/ml}}
  - {name: RA, unstressed_volume: 4 ml, chamber: {min_elastance: 0.07 mmHg/ml, max_elastance: 0.13 mmHg/ml,
                                                  onset: -0.2 s, contraction_time: 0.17 s, relaxation_time: 0.17 s}}
  - {name: RV, unstressed_volume: 10 ml, chamber: {min_elastance: 0.05 mmHg/ml, max_elastance: 0.6 mmHg/ml}}
  - {name: PA, compliance: 4 ml/mmHg}
  - {name: PV, compliance: 16 ml/mmHg}
links:
  - {name: mitral, from: LA, to: LV, valve: {area: 7.7 cm2, length: 1 cm, opening_rate: 0.3, closing_rate: 0.4}}
  - {name: aortic, from: LV, to: root, valve: {area: 6.8 cm2, length: 1 cm, opening_rate: 0.12, closing_rate: 0.12}}
  - {name: tricuspid, from: RA, to: RV, valve: {area: 8 cm2, length: 1 cm, opening_rate: 0.3, closing_rate: 0.4}}
  - {name: pulmonary, from: RV, to: PA, valve: {area: 7.1 cm2, length: 1 cm, opening_rate: 0.2, closing_rate: 0.2}}
  - {name: lungs, from: PA, to: PV, resistance: 0.07 mmHg s/ml, inertance: 0.0005 mmHg s2/ml}
  - {name: pulmonary_veins, from: PV, to: LA, resistance: 0.01 mmHg s/ml, inertance: 0.0005 mmHg s2/ml}
  - {name: caval, from: cava, to: RA, resistance: 0.005 mmHg s/ml, inertance: 0.0005 mmHg s2/ml}
