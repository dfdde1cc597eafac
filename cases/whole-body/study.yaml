# From a bled patient to an overfilled one, with a weak or a strong left ventricle, and a fistula in the groin.
format: 1
case: case.yaml
design: {kind: latin-hypercube, members: 1000}
keep: summary
parameters:
  - {name: blood_volume, set: circulation.blood_volume, uniform: [4400 ml, 5200 ml]}
  - {name: contractility, scale: compartments.LV.chamber.max_elastance, uniform: [0.5, 1.4]}
  - {name: shunt, set: links.shunt.orifice_area, uniform: [0, 5 mm2]}
