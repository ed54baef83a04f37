kind: table
title: A dilute waste at its bubble point
model: mixed-solvent
states:
  - {label: Without salt, p: 101.325 kPa, x_acetone: 0.02, x_propanol: 0.01, molality: 0 mol/kg}
  - {label: With salt, p: same, x_acetone: same, x_propanol: same, molality: 0.1 mol/kg}
columns:
  molality: {decimals: 1}
  T: {unit: K, decimals: 1}
  y_water: {decimals: 3}
  y_acetone: {decimals: 3}
  y_propanol: {decimals: 3}
