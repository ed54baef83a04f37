kind: chart
title: Deviation of the vapor pressure of water
source_label: Watts and Holcomb, Figure 2
index: {substances: [Water], properties: [vapor pressure]}
model: mixed-solvent
axes:
  T: {from: 300, to: 400, unit: K}
fixed: {x_water: 1}
horizontal: T
vertical: {quantity: p, relative_to: p_reference, label: Pressure deviation}
notes:
  - >-
    The reference is IAPWS-95 ([@iapws95]), in place of the report’s own data.
