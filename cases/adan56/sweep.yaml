# Stiffness against peripheral resistance, on a grid of 11 by 11.
format: 1
case: case.yaml
design: {kind: grid, levels: 11}
parameters:
  - {name: stiffness, scale: "vessels.*.wall.young_modulus", uniform: [0.75, 2]}
  - {name: resistance, scale: ["outlets.*.windkessel.r1", "outlets.*.windkessel.r2"], uniform: [0.75, 1.25]}
