# A closed loop with no vessels: the model of Regazzoni et al. (2022), with the parameters that svZeroDSolver tests it with.
# SA and SV are the systemic arteries and veins, and PA and PV the pulmonary ones.
format: 1
name: lumped loop
circulation: {heart_rate: 87 bpm, blood_volume: 1390.785 ml}
compartments:
  - {name: LA, unstressed_volume: 4 ml, chamber: {min_elastance: 20449931, max_elastance: 47109931, onset: 0.025,
                                                  two_hill: {tau1: 0.075862, tau2: 0.124138, m1: 1.32, m2: 13.1}}}
  - {name: LV, unstressed_volume: 1.9763 ml, chamber: {min_elastance: 12605372, max_elastance: 346483909, onset: 0.207,
                                                       two_hill: {tau1: 0.185517, tau2: 0.311724, m1: 1.32, m2: 27.4}}}
  - {name: RA, unstressed_volume: 4 ml, chamber: {min_elastance: 4932281, max_elastance: 12931624, onset: 0.025,
                                                  two_hill: {tau1: 0.075862, tau2: 0.124138, m1: 1.32, m2: 13.1}}}
  - {name: RV, unstressed_volume: 54.3163 ml, chamber: {min_elastance: 5406837, max_elastance: 71126496, onset: 0.207,
                                                        two_hill: {tau1: 0.185517, tau2: 0.311724, m1: 1.32, m2: 27.4}}}
  - {name: SA, compliance: 6.93626e-9}
  - {name: SV, compliance: 4.5004e-7}
  - {name: PA, compliance: 7.5006e-8}
  - {name: PV, compliance: 1.2001e-7}
links:
  - {name: mitral, from: LA, to: LV, resistance: 666600, valve: {reverse_resistance: 6.666e9}}
  - {name: aortic, from: LV, to: SA, resistance: 666600, valve: {reverse_resistance: 6.666e9}}
  - {name: tricuspid, from: RA, to: RV, resistance: 666600, valve: {reverse_resistance: 6.666e9}}
  - {name: pulmonary, from: RV, to: PA, resistance: 666600, valve: {reverse_resistance: 6.666e9}}
  - {name: body, from: SA, to: SV, resistance: 90219259, inertance: 666611}
  - {name: caval, from: SV, to: RA, resistance: 8506913, inertance: 66661.1}
  - {name: lungs, from: PA, to: PV, resistance: 4266316, inertance: 66661.1}
  - {name: pulmonary_veins, from: PV, to: LA, resistance: 4666283, inertance: 66661.1}
