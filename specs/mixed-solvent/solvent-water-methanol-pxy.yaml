kind: table
title: Water and methanol at constant temperature
index: {substances: [Water and methanol], properties: [bubble pressure, vapor–liquid equilibrium]}
model: mixed-solvent
axes:
  T: {values: [310, 330, 350], unit: K}
  x_methanol: [0, 0.01, 0.02, 0.04, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1]
columns:
  y_methanol: {decimals: 3}
  p: {unit: kPa, digits: 4}
layout: blocks
