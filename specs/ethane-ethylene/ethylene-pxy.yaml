kind: chart
title: Bubble and dew pressures
index: {properties: [bubble pressure, vapor–liquid equilibrium]}
model: ethane-ethylene
axes:
  T: {values: [278.15, 263.15, 248.15, 233.15, 218.15, 203.15, 198.15], unit: K}
  x: {from: 0, to: 1}
horizontal: {quantity: [x, y], label: Mole fraction of ethylene}
vertical: {quantity: p, unit: MPa, scale: log, range: [0.15, 5]}
points:
  - {file: data/measurements.csv, label: Measured on cooling, inputs: {T: T, x: x}, outputs: {p: cooling}}
size: page
notes: ["At one pressure, the solid line gives the liquid’s composition and the broken line that of its vapor."]
