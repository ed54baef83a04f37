kind: table
title: Attraction constants of the vapor
source_label: Barclay et al., Table I
index: {properties: []}
model: ethane-ethylene
axes:
  T: {values: [278.15, 263.15, 248.15, 233.15, 218.15, 203.15, 198.15], unit: K}
columns:
  a_ethane: {unit: MPa L2/mol2, digits: 4}
  a_ethylene: {unit: MPa L2/mol2, digits: 4}
interpolation: lookups
notes: ["Inputs to the model, from the paper’s Table I."]
