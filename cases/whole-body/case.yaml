# The whole circulation: the arteries of ADAN56, a bed at each of their 31 ends, a vein beside each artery, the heart and the lungs.
# docs/circulation.md gives the rules by which the beds and the veins were made from cases/adan56.
# Chambers: Liang et al. (2009). Valves: Mynard et al. (2012). Both as tabulated in circulatory_autogen,
# but for a weaker and slower contraction of the ventricles.
format: 1
name: whole body
circulation: {heart_rate: 60 bpm, blood_volume: 4750 ml}
blood: {density: 1040 kg/m3, viscosity: 4 mPa s, profile: 2}
wall: {retardation_time: 1 ms}    # a viscous wall damps the ripples that the valves send out
vessels: vessels.csv
nodes: nodes.csv
beds: beds.csv
compartments:
  - {name: LA, unstressed_volume: 4 ml, chamber: {min_elastance: 0.09 mmHg/ml, max_elastance: 0.16 mmHg/ml,
                                                  onset: -0.2 s, contraction_time: 0.17 s, relaxation_time: 0.17 s}}
  - {name: LV, unstressed_volume: 5 ml, chamber: {min_elastance: 0.08 mmHg/ml, max_elastance: 2.2 mmHg/ml, contraction_time: 0.36 s}}
  - {name: RA, unstressed_volume: 4 ml, chamber: {min_elastance: 0.07 mmHg/ml, max_elastance: 0.13 mmHg/ml,
                                                  onset: -0.2 s, contraction_time: 0.17 s, relaxation_time: 0.17 s}}
  - {name: RV, unstressed_volume: 10 ml, chamber: {min_elastance: 0.05 mmHg/ml, max_elastance: 0.6 mmHg/ml, contraction_time: 0.36 s}}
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
  # A fistula between the femoral artery and its vein, which is shut until a study opens it.
  - {name: shunt, from: femoral_R_I_end, to: femoral_R_I_vein_start, orifice_area: 0, inertance: 0.002 mmHg s2/ml}
probes:
  - {name: aorta, vessel: aortic_arch_I}
  - {name: carotid, vessel: common_carotid_R}
  - {name: brachial, vessel: brachial_R}
  - {name: femoral, vessel: femoral_R_II}
  - {name: vena_cava, vessel: aortic_arch_I_vein}
  - {name: jugular, vessel: common_carotid_R_vein}
  - {name: iliac_vein, vessel: common_iliac_R_vein}
pairs:
  - {name: carotid_femoral, from: carotid, to: femoral}
