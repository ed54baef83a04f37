kind: table
title: Acetone and 2-propanol at constant temperature
index: {substances: [Acetone and 2-propanol], properties: [bubble pressure, vapor–liquid equilibrium]}
model: mixed-solvent
options: {balance: 2-propanol}
axes:
  T: {values: [310, 330, 350], unit: K}
  x_acetone: [0, 0.01, 0.02, 0.04, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1]
columns:
  y_acetone: {decimals: 3}
  p: {unit: kPa, digits: 4}
layout: blocks
