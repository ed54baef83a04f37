kind: chart
title: Diffusivity of water vapor in oxygen at suit pressures
source_label: Peterson et al., Figure A-3
index: {substances: [Water vapor in oxygen], properties: [diffusivity]}
model: water-oxygen
axes:
  p: {values: [0.238, 0.34, 1], unit: atm}
  T: {from: 0, to: 60, unit: degC}
horizontal: T
vertical: diffusivity
points:
  - {file: data/diffusivity.csv, label: The report’s Table II, inputs: {T: T, p: p}, outputs: {diffusivity: D}}
