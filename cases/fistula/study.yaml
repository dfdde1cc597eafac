# From a wide anastomosis to one that is nearly shut. The wider it is, the more the fistula takes, until the flow in the distal radial
# artery turns back and the fistula steals from the hand.
format: 1
case: case.yaml
design: {kind: grid, levels: 16}
parameters:
  - {name: anastomosis, set: vessels.cephalic.entry_loss, log_uniform: [0.5, 200]}
