# The 55-artery tree of Bogaers et al., four beats from rest; a test of the numerics, far from physiology.
# Vessels: table I of Sherwin, Formaggia, Peiró and Franke (2003), Int. J. Numer. Meth. Fluids 43:673.
format: 1
name: 55 arteries
blood: {density: 1.021 g/cm3, viscosity: 0.035 P, profile: 2}
vessels: vessels.csv
nodes: nodes.csv
inlets:
  - {node: heart, absorbing: true, pressure: {pulse: {amplitude: 15000 dyn/cm2, width: 0.3 s, period: 1 s}}}
solver: {method: staggered-implicit, theta: 1, cell_size: 0.4 cm, time_step: 0.1 ms, duration: 4 s, samples: 4001}
probes:
  - {name: vessel_1, vessel: 1_ascending_aorta}
  - {name: vessel_46, vessel: 46_l_femoral}
  - {name: vessel_49, vessel: 49_l_anterior_tibial}
