kind: table
title: A cooled wick behind a gap
index: {substances: [Water vapor in oxygen], properties: [flux into a cooled wick]}
model: cooled-wick
axes:
  gap: {values: [0.2, 0.5, 1], unit: cm}
  L: {values: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5], unit: cm}
fixed: {T: 10 degC, p: 0.238 atm, T_skin: 32.2 degC, humidity: 50%}
columns:
  flux: {unit: g/(h m2), digits: 3}
  x: {decimals: 4, label: At the face}
layout: blocks
