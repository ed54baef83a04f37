kind: chart
title: Deviation of the density of saturated liquid acetone
source_label: Watts and Holcomb, Figure 3
index: {substances: [Acetone], properties: [density]}
model: mixed-solvent
axes:
  T: {from: 300, to: 400, unit: K}
fixed: {x_acetone: 1}
horizontal: T
vertical: {quantity: rho_liquid, relative_to: rho_reference, label: Density deviation}
notes:
  - >-
    The reference is the equation of state in CoolProp ([@coolprop]), in place of the report’s own data.
