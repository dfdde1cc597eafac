# The abdominal aorta and both iliac arteries.
# Benchmark of Boileau et al. (2015), IJNMBE 31:e02732 (data CC0).
format: 1
name: aortic bifurcation
blood: {density: 1060 kg/m3, viscosity: 4 mPa s, profile: 9}
wall: {young_modulus: 700 kPa, thickness: 0.72 mm, reference_pressure: 9.46667 kPa}
vessels:
  - {name: aorta, from: heart, to: fork, length: 8.6 cm, radius: 0.86 cm, wall: {young_modulus: 500 kPa, thickness: 1.032 mm}}
  - {name: left, from: fork, to: left_leg, length: 8.5 cm, radius: 6 mm}
  - {name: right, from: fork, to: right_leg, length: 8.5 cm, radius: 6 mm}
inlets:
  - node: heart
    flow:
      fourier:
        period: 1.1 s
        mean: 7.9853 ml/s
        amplitudes:
         [26.617 ml/s, 23.616 ml/s, -19.016 ml/s, -8.5899 ml/s, -2.436 ml/s, 1.4905 ml/s, 1.3581 ml/s,
          -0.63031 ml/s, -0.45335 ml/s, -0.45184 ml/s, -0.56583 ml/s, 0.49522 ml/s, 0.13049 ml/s, -0.041072 ml/s,
          -0.24182 ml/s, -0.066217 ml/s, -0.15511 ml/s, 0.22149 ml/s, 0.067621 ml/s, 0.10973 ml/s, -0.025559 ml/s,
          -0.035079 ml/s]
        phases:
         [0.29498, -1.1403, 0.40435, -1.1892, -1.4918, 1.0536, -0.47666,
          0.93768, -0.79472, -1.4095, -1.3629, 0.52495, -0.97261, -0.15685,
          -1.4052, -1.3785, -1.2927, 0.68178, -0.98825, 1.4327, -1.2372,
          0.2328]
outlets:
  - {node: left_leg, windkessel: {r1: 6.8123e7, c: 3.6664e-10, r2: 3.1013e9}}
  - {node: right_leg, windkessel: {r1: 6.8123e7, c: 3.6664e-10, r2: 3.1013e9}}
probes:
  - {name: AortaMid, vessel: aorta}
  - {name: Junction, vessel: aorta, at: 1}
  - {name: IliacMid, vessel: left}
