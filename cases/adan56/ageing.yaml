# An illustration of arterial ageing: walls stiffen, the aorta widens, and the periphery tightens. The trends are not fitted to data.
format: 1
case: case.yaml
design: {kind: table, file: ageing.csv}
parameters:
  - {name: stiffness, scale: "vessels.*.wall.young_modulus"}
  - {name: aortic_radius, scale: "vessels.*aort*.radius"}
  - {name: resistance, scale: ["outlets.*.windkessel.r1", "outlets.*.windkessel.r2"]}
  - {name: compliance, scale: "outlets.*.windkessel.c"}
