kind: chart
title: Bubble pressure of acetone and 2-propanol
source_label: Watts and Holcomb, Figure 17
index: {substances: [Acetone and 2-propanol], properties: [bubble pressure]}
model: mixed-solvent
options: {balance: 2-propanol}
axes:
  T: {values: [308, 328, 348], unit: K}
  x_acetone: {from: 0, to: 1}
horizontal: {quantity: x_acetone, label: Acetone in the liquid}
vertical: {quantity: p, unit: kPa}
notes:
  - >-
    The model alone. The report prints no measurements of this pair.
