kind: table
title: Constants of the total-pressure equation
source_label: Barclay et al., Table IV
index: {properties: []}
model: ethane-ethylene
axes:
  T: {values: [278.15, 263.15, 248.15, 233.15, 218.15, 203.15, 198.15], unit: K}
columns:
  p_ethane: {unit: MPa, decimals: 5}
  p_ethylene: {unit: MPa, decimals: 5}
  B: {unit: 1e-3, digits: 7}
  C: {unit: 1e-3, digits: 7}
  D: {unit: 1e-3, digits: 7}
interpolation: lookups
notes: ["Inputs to the model, from the paper’s Table IV. The authors fitted them to the measurements of its Table III."]
