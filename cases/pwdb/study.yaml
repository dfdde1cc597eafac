# The 4,374 subjects of Charlton et al. (2019): six ages, and at each all combinations of six factors at their mean and ±1 SD.
format: 1
case: case.yaml
design: {kind: grid}
group_by: age
tables:
  - {name: ages, file: ages.csv, by: age}
  - {name: speeds, file: wave_speeds.csv, by: [age, mean_pressure], outside: extrapolate}
  - {name: spreads, file: wave_speeds.csv, by: [age, mean_pressure], outside: hold}
  - {name: normal, file: pressures.csv, by: age}
parameters:
  - {name: age, unit: years, values: [25, 35, 45, 55, 65, 75]}
  - {name: z_diameter, values: [-1, 0, 1]}
  - {name: z_heart_rate, values: [-1, 0, 1]}
  - {name: z_ejection_time, values: [-1, 0, 1]}
  - {name: z_mean_pressure, values: [-1, 0, 1]}
  - {name: z_pwv, values: [-1, 0, 1]}
  - {name: z_stroke_volume, values: [-1, 0, 1]}

  # The heart. The ejection time follows a regression on heart rate and stroke volume (Weissler et al. 1961), give or take the half-width
  # of its 68 % confidence band, and is then brought to 282 ± 23.33 ms at each age.
  - name: heart_rate
    set: inlets.n1.flow.ejection.heart_rate
    formula: ages.heart_rate + 11.1957 bpm * z_heart_rate
  - name: stroke_volume
    set: inlets.n1.flow.ejection.stroke_volume
    formula: (72.645 - 0.25245 * age + (18.059 - 0.08095 * age) * z_stroke_volume) [ml]
  - {name: dh, formula: heart_rate / 1 bpm - 72.7273}
  - {name: dv, formula: stroke_volume / 1 ml - 81.8636}
  - name: band
    formula: sqrt(8.40928 + 0.150070 * dh^2 + 0.213399 * dh * dv + 0.0970147 * dv^2) [ms]
  - name: regression
    formula: (265.682 - 0.925493 * dh + 1.083459 * dv) [ms] + band * z_ejection_time
  - name: ejection_time
    set: inlets.n1.flow.ejection.ejection_time
    formula: 282 ms + 23.33 ms * (regression - ages.regression_mean) / ages.regression_sd

  # The geometry. A branch of a large artery widens only where it leaves that.
  - name: diameter_factor
    scale: [groups.large.radius, groups.branch.radius_in]
    formula: (1 + 0.003653 * (age - 25)) * (1 + 0.09 * z_diameter)
  - name: length_factor
    scale: groups.proximal.length
    formula: 1 + 0.008004 * (age - 25)

  # The beds. The resistance of the arteries themselves is left out, so the true mean pressure is about 2 mmHg higher.
  - name: mean_pressure
    formula: ages.mean_pressure + (7.981 - 0.00952 * age) [mmHg] * z_mean_pressure
  - name: peripheral_resistance
    set: peripheral_resistance
    formula: (mean_pressure - 33.2 mmHg) / (heart_rate * stroke_volume)
  - name: compliance_factor
    scale: outlets.*.windkessel.c
    formula: (113 - age) / 88

  # The walls.
  - name: reference_pressure
    set: wall.reference_pressure
    formula: ages.diastolic_pressure
  - name: target_pwv
    formula: speeds.speed * (1 + spreads.above * max(z_pwv, 0) + spreads.below * min(z_pwv, 0))
  - name: k3
    set: wall.olufsen.k3
    target: {pair: carotid_femoral, wave_speed: target_pwv}

# A subject is plausible if seven values lie within 2.575 SD of those of healthy people of its age.
accept:
  - probe: brachial
    systolic_pressure: [normal.arm_systolic - 2.575 * normal.arm_systolic_sd, normal.arm_systolic + 2.575 * normal.arm_systolic_sd]
    diastolic_pressure: [normal.arm_diastolic - 2.575 * normal.arm_diastolic_sd, normal.arm_diastolic + 2.575 * normal.arm_diastolic_sd]
    pulse_pressure: [normal.arm_pulse - 2.575 * normal.arm_pulse_sd, normal.arm_pulse + 2.575 * normal.arm_pulse_sd]
    mean_pressure: [normal.arm_mean - 2.575 * normal.arm_mean_sd, normal.arm_mean + 2.575 * normal.arm_mean_sd]
  - probe: root
    systolic_pressure: [normal.root_systolic - 2.575 * normal.root_systolic_sd, normal.root_systolic + 2.575 * normal.root_systolic_sd]
    pulse_pressure: [normal.root_pulse - 2.575 * normal.root_pulse_sd, normal.root_pulse + 2.575 * normal.root_pulse_sd]
  - pair: root_brachial
    amplification: [normal.amplification - 2.575 * normal.amplification_sd, normal.amplification + 2.575 * normal.amplification_sd]
