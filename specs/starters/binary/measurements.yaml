# yaml-language-server: $schema=propbook.schema.json
kind: table
title: The measurements and their deviations from the fit
model: ethanol-water.yaml
file: isobar.csv
source: "[@kamihama2012]"
axes:
  x: {column: x}
fixed: {p: 101.3 kPa}
columns:
  T: {column: T, label: Temperature}
  T_deviation: {quantity: T, column: T, relative_to: T, deviation: absolute, decimals: 2, label: Temperature}
  y: {column: y, label: Vapor}
  y_deviation: {quantity: y, column: y, relative_to: y, deviation: absolute, decimals: 3, label: Vapor}
