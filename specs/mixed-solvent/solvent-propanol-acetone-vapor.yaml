kind: chart
title: Vapor over acetone and 2-propanol
source_label: Watts and Holcomb, Figure 18
index: {substances: [Acetone and 2-propanol], properties: [vapor–liquid equilibrium]}
model: mixed-solvent
options: {balance: 2-propanol}
axes:
  T: {values: [308, 348], unit: K}
  x_acetone: {from: 0, to: 1}
horizontal: {quantity: x_acetone, label: Acetone in the liquid}
vertical: {quantity: y_acetone, label: Acetone in the vapor}
paired: true
notes:
  - >-
    The model alone. The report prints no measurements of this pair.
