# Valves that leak more and more, as in venous insufficiency. The pump then fails to lower the pressure at the ankle.
format: 1
case: case.yaml
design: {kind: grid}
parameters:
  - {name: leak, set: links.*.valve.leak_area, values: [0, 0.1 mm2, 0.2 mm2, 0.5 mm2, 1 mm2, 2 mm2, 5 mm2, 10 mm2]}
