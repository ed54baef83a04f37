kind: comparison
title: Mean errors of the model, beside those that the report claims
source_label: Watts and Holcomb, Table VI
index: {properties: []}
model: mixed-solvent
file: data/measurements.csv
source: "[@watts2002], Tables V and VI, model-transcribed from a scan"
by: system
inputs: {T: T, x_water: x_water, x_acetone: x_acetone, x_propanol: x_propanol, molality: m}
errors:
  p_error: {outputs: {p: p}, relative: true, label: "This book, on Table V", symbol: \Delta p, decimals: 1}
  y_error:
    outputs: {y_water: y_water, y_acetone: y_acetone, y_propanol: y_propanol}
    label: This book, on Table V
    symbol: \Delta y
    decimals: 3
beside:
  file: data/claims.csv
  columns:
    points_report: {column: points, label: The report, symbol: n}
    p_report: {column: p, label: The report, symbol: \Delta p}
    y_report: {column: y, label: The report, symbol: \Delta y}
missing: No such figure can be had from the report.
notes:
  - >-
    Errors are mean sizes; that of $y$ is over the solvents present. The report’s first four lines include many points
    from the literature that it does not print, so only the salted mixtures compare like with like. Its last 0.031 may
    repeat the line above.
