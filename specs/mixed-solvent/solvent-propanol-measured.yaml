kind: table
title: Water and 2-propanol, measured and computed
source_label: Watts and Holcomb, Table V
index: {substances: ["Water, 2-propanol and salt"], properties: [bubble pressure, vapor–liquid equilibrium, density]}
model: mixed-solvent
file: data/measurements.csv
source: "[@watts2002], Table V, model-transcribed from a scan"
remarks: remark
missing: Not measured.
where: {system: [Water + 2-propanol, Water + 2-propanol + salt]}
axes:
  x_propanol: {column: x_propanol, decimals: 3}
  molality: {column: m, decimals: 3}
  T: {column: T, decimals: 3}
columns:
  p_measured: {quantity: p, column: p, symbol: 'p_\text{m}'}
  p: {unit: MPa, decimals: 5}
  deviation: {quantity: p, column: p, relative_to: p, decimals: 1, symbol: 'p_\text{m}/p - 1'}
  y_propanol_measured: {quantity: y_propanol, column: y_propanol, symbol: 'y_\text{P,m}'}
  y_propanol: {decimals: 3}
  rho_measured: {quantity: rho_liquid, column: rho, decimals: 1, symbol: '\rho_\text{m}'}
  rho_liquid: {decimals: 0}
notes:
  - >-
    The index m marks a measurement; the column after it is computed. Water makes up the rest of each phase.
