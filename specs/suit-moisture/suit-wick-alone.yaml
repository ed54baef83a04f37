kind: chart
title: Flux into a cooled wick
source_label: Peterson et al., Figure E-1
index: {substances: [Water vapor in oxygen], properties: [flux into a cooled wick]}
model: cooled-wick
axes:
  area: {values: [30, 100, 300], unit: 1/cm}
  L: {from: 0.001, to: 0.4, unit: cm}
fixed: {T: 10 degC, p: 0.238 atm, x: 0.0998}
horizontal: {quantity: L, range: [0, 0.4]}
vertical: flux
