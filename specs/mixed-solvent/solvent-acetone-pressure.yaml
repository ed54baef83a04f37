kind: chart
title: Deviation of the vapor pressure of acetone
source_label: Watts and Holcomb, Figure 4
index: {substances: [Acetone], properties: [vapor pressure]}
model: mixed-solvent
axes:
  T: {from: 300, to: 400, unit: K}
fixed: {x_acetone: 1}
horizontal: T
vertical: {quantity: p, relative_to: p_reference, label: Pressure deviation}
notes:
  - >-
    The reference is the equation of state in CoolProp ([@coolprop]), in place of the report’s own data.
