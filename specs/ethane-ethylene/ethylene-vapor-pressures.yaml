kind: table
title: Vapor pressures of pure ethane and ethylene by the Goodwin equation
index: {substances: [Ethane, Ethylene]}
model: ethane-ethylene
axes:
  T: {from: 198.15, to: 278.15, step: 2, unit: K}
columns:
  p_ethane_goodwin: {unit: MPa, digits: 5}
  p_ethylene_goodwin: {unit: MPa, digits: 5}
notes: ["The paper’s eq 12, unscaled. It is within 0.05% of the measured pressures in its Table IV."]
