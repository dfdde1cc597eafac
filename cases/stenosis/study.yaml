# The stenosis takes from 0 to 95 % of the lumen's area.
format: 1
case: case.yaml
design: {kind: grid, levels: 20}
parameters:
  - {name: severity, set: vessels.narrowed.stenosis.severity, uniform: [0 %, 95 %]}
