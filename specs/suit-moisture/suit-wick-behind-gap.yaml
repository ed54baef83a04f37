kind: chart
title: Flux into a cooled wick behind a gap
source_label: Peterson et al., Figure E-2
index: {substances: [Water vapor in oxygen], properties: [flux into a cooled wick]}
model: cooled-wick
axes:
  gap: {values: [0.2, 0.5, 1], unit: cm}
  L: {from: 0.001, to: 0.4, unit: cm}
fixed: {T: 10 degC, p: 0.238 atm, T_skin: 32.2 degC, humidity: 50%}
horizontal: {quantity: L, range: [0, 0.4]}
vertical: flux
