kind: table
title: The series solution for a bed at constant humidity
index: {substances: [Silica gel], properties: [uptake of water]}
model: desiccant-bed
axes:
  theta: [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.7, 1]
columns:
  flux_parameter: {digits: 4}
  efficiency: {decimals: 5}
