# The wave speed of the tree of 10,000 vessels, in four steps. Each member takes all the lanes of a core.
format: 1
case: case.yaml
design: {kind: grid, levels: 4}
error_check: false
parameters:
  - {name: wave_speed, set: wall.wave_speed, uniform: [5 m/s, 8 m/s]}
