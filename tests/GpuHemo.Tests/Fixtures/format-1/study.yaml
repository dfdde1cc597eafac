format: 1
case: case.yaml
design: {kind: grid, levels: 2}
parameters:
  - {name: output, scale: inlets.heart.flow, uniform: [0.8, 1.2]}
