kind: table
title: Three trays of an ethylene splitter
model: ethane-ethylene
states:
  - {label: Near the top, T: 243.15 K, x: 0.99}
  - {label: In the middle, T: 252.15 K, x: 0.5}
  - {label: Near the bottom, T: 265.15 K, x: 0.02}
columns:
  T: {unit: K, decimals: 2}
  x: {decimals: 2}
  y: {decimals: 4}
  p: {unit: MPa, digits: 3}
  alpha: {decimals: 3}
