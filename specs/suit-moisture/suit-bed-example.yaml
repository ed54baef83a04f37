kind: table
title: The report’s bed
model: desiccant-bed
states:
  - {label: After four hours, T: 32.2 degC, p: 0.238 atm, L: 0.6 cm, t: 4 h, humidity: 50%}
columns:
  theta: {decimals: 3}
  flux_parameter: {digits: 2}
  efficiency: {decimals: 4}
  flux: {digits: 2}
  water: {digits: 3}
