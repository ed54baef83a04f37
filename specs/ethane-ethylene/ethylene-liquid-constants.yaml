kind: table
title: Characteristic volumes of the liquid, recovered
source_label: Barclay et al., Table II
index: {properties: []}
model: ethane-ethylene
axes:
  T: {values: [278.15, 263.15, 248.15, 233.15, 218.15, 203.15, 198.15], unit: K}
columns:
  v_star_ethane: {unit: L/mol, digits: 5}
  v_star_ethylene: {unit: L/mol, digits: 5}
interpolation: lookups
notes:
  - >-
    Fitted inputs, not the paper’s printed values: its Table II is missing from the scan that we used. These are the
    volumes for which COSTALD returns the pure liquids’ volumes in its Table V. The last digit is uncertain.
