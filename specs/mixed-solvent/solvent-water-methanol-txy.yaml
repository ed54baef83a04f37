kind: table
title: Water and methanol at constant pressure
index: {substances: [Water and methanol], properties: [bubble temperature, vapor–liquid equilibrium]}
model: mixed-solvent
axes:
  p: {values: [50, 101.325, 200], unit: kPa}
  x_methanol: [0, 0.01, 0.02, 0.04, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1]
columns:
  y_methanol: {decimals: 3}
  T: {unit: K, decimals: 1}
layout: blocks
