# A silicone model of 37 arteries, measured by Matthys et al. (2007), J. Biomech. 40:3476.
# Benchmark of Boileau et al. (2015), IJNMBE 31:e02732 (data CC0).
format: 1
name: 37 silicone arteries
blood: {density: 1050 kg/m3, viscosity: 2.5 mPa s, profile: 9}
wall: {young_modulus: 1.2 MPa}
vessels: vessels.csv
inlets:
  - node: heart
    flow:
      fourier:
        period: 0.827 s
        mean: 51.9983333 ml/s
        amplitudes:
         [129.97 ml/s, 68.7133333 ml/s, -17.685 ml/s, 12.675 ml/s, -15.2466667 ml/s, 8.20666667 ml/s, -9.3 ml/s,
          5.46666667 ml/s, -6.56833333 ml/s, 4.72166667 ml/s, 3.78666667 ml/s, 3.74833333 ml/s, 4.315 ml/s, -2.43333333 ml/s,
          3.56833333 ml/s, -2.08833333 ml/s, 2.20166667 ml/s, -2.33166667 ml/s, -0.54 ml/s, -2.01833333 ml/s]
        phases:
         [0.5769, -0.8738, 0.724, -0.6387, 1.1598, -1.0905, 1.042,
          -0.557, 1.2685, 0.6702, -1.4983, 0.9924, -1.5616, -1.3106,
          -1.1306, 0.1552, -1.5595, 0.4223, 0.7811, 1.0729]
probes:
  - {name: AorticArchII, vessel: s10}
  - {name: ThoracicAortaII, vessel: s17}
  - {name: LSubclavianI, vessel: s11}
  - {name: RIliacFemoralII, vessel: s29}
  - {name: LUlnar, vessel: s14}
  - {name: RAnteriorTibial, vessel: s34}
  - {name: RUlnar, vessel: s7}
  - {name: Splenic, vessel: s20}
