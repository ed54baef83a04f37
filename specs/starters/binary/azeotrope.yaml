# yaml-language-server: $schema=propbook.schema.json
kind: table
title: The azeotrope and the pure liquids
model: ethanol-water.yaml
states:
  - {label: Water, p: 101.3 kPa, x: 0}
  - {label: Azeotrope, point: azeotrope, p: 101.3 kPa}
  - {label: Ethanol, p: 101.3 kPa, x: 1}
columns:
  x: {decimals: 3}
  U_x: {uncertainty_of: x, decimals: 3}
  T: {unit: degC, decimals: 2}
  U_T: {uncertainty_of: T, decimals: 2}
