# One common carotid artery with a Windkessel.
# Benchmark of Boileau et al. (2015), IJNMBE 31:e02732 (data CC0).
format: 1
name: common carotid
blood: {density: 1060 kg/m3, viscosity: 4 mPa s, profile: 2}
wall: {young_modulus: 700 kPa, thickness: 0.3 mm, reference_pressure: 10.933 kPa}
vessels:
  - {name: carotid, from: heart, to: head, length: 126 mm, radius: 3 mm}
inlets:
  - node: heart
    flow:
      fourier:
        period: 1.1 s
        mean: 6.5 ml/s
        amplitudes:
         [3.294 ml/s, 1.9262 ml/s, -1.4219 ml/s, -0.66627 ml/s, -0.33933 ml/s, -0.37914 ml/s, 0.22396 ml/s,
          0.1507 ml/s, 0.18735 ml/s, 0.038625 ml/s, 0.012643 ml/s, -0.0042453 ml/s, -0.012781 ml/s, 0.014805 ml/s,
          0.012249 ml/s, 0.0076502 ml/s, 0.0030692 ml/s, -0.0012271 ml/s, -0.0042581 ml/s, -0.0069785 ml/s, 0.0085652 ml/s,
          0.0081881 ml/s, 0.0056549 ml/s, 0.0026358 ml/s, -0.0050868 ml/s, -0.0085829 ml/s]
        phases:
         [-0.023974, -1.1801, 0.92701, -0.24118, -0.27471, -1.0557, 1.22,
          1.0984, 0.067483, 0.22262, -0.10093, -1.1044, -1.3739, 1.2797,
          0.80827, 0.40757, 0.195, -1.1371, -0.92102, -1.2364, 1.4539,
          0.89599, 0.17623, -1.3003, -0.011056, -0.86463]
outlets:
  - {node: head, windkessel: {r1: 2.4875e8, c: 1.7529e-10, r2: 1.8697e9}}
probes:
  - {name: Mid, vessel: carotid}
