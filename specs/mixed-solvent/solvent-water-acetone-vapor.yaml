kind: chart
title: Vapor over water and acetone
source_label: Watts and Holcomb, Figure 14
index: {substances: [Water and acetone], properties: [vapor–liquid equilibrium]}
model: mixed-solvent
axes:
  T: {values: [308, 368], unit: K}
  x_acetone: {from: 0, to: 1}
horizontal: {quantity: x_acetone, label: Acetone in the liquid}
vertical: {quantity: y_acetone, label: Acetone in the vapor}
paired: true
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + acetone], nominal T: [308, 368]}
    inputs: {T: nominal T, x_acetone: x_acetone}
    outputs: {y_acetone: y_acetone}
notes:
  - >-
    Each point is drawn on the nearest isotherm, from which it was up to 1.1 K (2 °F) away. The report’s points from the
    literature are not printed in it.
