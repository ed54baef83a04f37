kind: table
title: Diffusivity of water vapor in oxygen
source_label: Peterson et al., Table II
index: {substances: [Water vapor in oxygen], properties: [diffusivity]}
model: water-oxygen
axes:
  T: {from: 0, to: 60, step: 5, unit: degC}
  p: {values: [0.238, 0.34, 0.5, 0.7, 1], unit: atm}
columns:
  diffusivity: {unit: cm2/s, digits: 4}
layout: matrix
notes:
  - >-
    Computed from the printed constants, and 0.8% below the report’s table. Suit pressures of 3.5 and 5 psia are 0.238
    and 0.340 atm.
