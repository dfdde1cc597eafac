# A short pressure pulse in one artery.
# Budiawan and Mungkasi (2017), J. Phys.: Conf. Ser. 795:012042. The viscosity gives their K_R of 1e-8 cm2/s.
format: 1
name: Lax-Friedrichs pulse
blood: {density: 1 g/cm3, viscosity: 3.98e-10 P, profile: 2}
wall: {young_modulus: 3e6 dyn/cm2, thickness: 0.05 cm}
vessels:
  - {name: tube, from: start, to: end, length: 15 cm, radius: 0.5 cm}
inlets:
  - {node: start, absorbing: true, pressure: {pulse: {amplitude: 1000 dyn/cm2, shape: half-sine, width: 2.5 ms}}}
outlets:
  - {node: end, open: transmissive}
solver: {method: lax-friedrichs, cell_size: 0.005 cm, time_step: 1e-5 s, duration: 35 ms, samples: 3501}
error_check: false    # the paper's mesh damps the pulse by several per cent, and this case is to show that
probes:
  - {name: P, vessel: tube, at: 0.25}
  - {name: M, vessel: tube, at: 0.5}
  - {name: D, vessel: tube, at: 0.75}
