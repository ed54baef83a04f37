kind: chart
title: Vapor over water and 2-propanol
source_label: Watts and Holcomb, Figure 16
index: {substances: [Water and 2-propanol], properties: [vapor–liquid equilibrium]}
model: mixed-solvent
axes:
  T: {values: [308, 348], unit: K}
  x_propanol: {from: 0, to: 1}
horizontal: {quantity: x_propanol, label: 2-Propanol in the liquid}
vertical: {quantity: y_propanol, label: 2-Propanol in the vapor}
paired: true
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + 2-propanol], nominal T: [308, 348]}
    inputs: {T: nominal T, x_propanol: x_propanol}
    outputs: {y_propanol: y_propanol}
notes:
  - >-
    Each point is drawn on the nearest isotherm, from which it was up to 1.1 K (2 °F) away. The report’s points from the
    literature are not printed in it.
