kind: chart
title: Deviation of the density of saturated liquid 2-propanol
source_label: Watts and Holcomb, Figure 5
index: {substances: [2-Propanol], properties: [density]}
model: mixed-solvent
axes:
  T: {from: 300, to: 400, unit: K}
fixed: {x_propanol: 1}
horizontal: T
vertical: {quantity: rho_liquid, relative_to: rho_reference, label: Density deviation}
notes:
  - >-
    The reference is the PPDS equation of the VDI Heat Atlas, through [@chemicals], in place of the report’s own data.
