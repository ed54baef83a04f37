kind: chart
title: Deviation of the density of saturated liquid water
source_label: Watts and Holcomb, Figure 1a
index: {substances: [Water], properties: [density]}
model: mixed-solvent
axes:
  T: {from: 300, to: 400, unit: K}
fixed: {x_water: 1}
horizontal: T
vertical: {quantity: rho_liquid, relative_to: rho_reference, label: Density deviation}
notes:
  - >-
    The reference is IAPWS-95 ([@iapws95]), in place of the report’s own data.
