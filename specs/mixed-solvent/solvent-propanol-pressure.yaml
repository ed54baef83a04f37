kind: chart
title: Deviation of the vapor pressure of 2-propanol
source_label: Watts and Holcomb, Figure 6
index: {substances: [2-Propanol], properties: [vapor pressure]}
model: mixed-solvent
axes:
  T: {from: 300, to: 400, unit: K}
fixed: {x_propanol: 1}
horizontal: T
vertical: {quantity: p, relative_to: p_reference, label: Pressure deviation}
notes:
  - >-
    The reference is Wagner’s equation with the constants of Poling et al., through [@chemicals], in place of the
    report’s own data.
