# yaml-language-server: $schema=propbook.schema.json
kind: table
title: Bubble points of ethanol and water
model: ethanol-water.yaml
axes:
  x: [0.02, 0.03, 0.04, 0.06, 0.08, 0.1, 0.125, 0.15, 0.175, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7,
      0.75, 0.8, 0.85, 0.9, 0.95, 0.97]
fixed: {p: 101.3 kPa}
columns:
  T: {unit: degC, decimals: 2}
  U_T: {uncertainty_of: T, digits: 2}
  y: {decimals: 4}
  U_y: {uncertainty_of: y, digits: 2}
  alpha: {digits: 4}
  U_alpha: {uncertainty_of: alpha, digits: 2}
  gamma_1: {decimals: 3}
  gamma_2: {decimals: 3}
reverse: [y]  # the workbook then also finds the liquid under a given vapor
notes: ["$x$ and $y$ are mole fractions of ethanol."]
