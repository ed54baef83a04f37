kind: table
title: The report’s model and the refit, against the salted mixtures that it measured
index: {properties: []}
model: mixed-solvent
file: data/measurements.csv
source: "[@watts2002], Table V, model-transcribed from a scan"
missing: Not measured.
where: {refit: [Fitted, Left out]}
axes:
  x_water: {column: x_water, decimals: 3}
  x_acetone: {column: x_acetone, decimals: 3}
  x_propanol: {column: x_propanol, decimals: 3}
  molality: {column: m, decimals: 3}
  T: {column: T, decimals: 3}
columns:
  use: {column: refit, text: true, label: Use}
  p_measured: {quantity: p, column: p, symbol: 'p_\text{m}'}
  error_report:
    <<: &error {formula: p / p_measured - 1, unit: "%", decimals: 1, label: Error}
    symbol: \Delta p_1
    description: error in pressure of the report’s model
  error_refit:
    <<: *error
    model: mixed-solvent-refit
    symbol: \Delta p_2
    description: error in pressure of the refit
  y_measured: {quantity: y_water, column: y_water, label: Water in the vapor, symbol: 'y_\text{m}'}
  y_report: {quantity: y_water, decimals: 3, label: Water in the vapor, symbol: y_1}
  y_refit: {model: mixed-solvent-refit, quantity: y_water, decimals: 3, label: Water in the vapor, symbol: y_2}
layout: blocks
notes:
  - >-
    The index m marks a measurement, 1 the report’s model and 2 the refit. “Use” is a row’s part in the refit; the
    report’s authors may have fitted any of the rows. The fractions are scaled to a sum of 1.
