kind: chart
title: Bubble pressure of water and 2-propanol
source_label: Watts and Holcomb, Figure 15
index: {substances: [Water and 2-propanol], properties: [bubble pressure]}
model: mixed-solvent
axes:
  T: {values: [308, 318, 328, 338, 348], unit: K}
  x_propanol: {from: 0, to: 1}
horizontal: {quantity: x_propanol, label: 2-Propanol in the liquid}
vertical: {quantity: p, unit: kPa}
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + 2-propanol]}
    inputs: {T: nominal T, x_propanol: x_propanol}
    outputs: {p: p}
notes:
  - >-
    Each point is drawn on the nearest isotherm, from which it was up to 1.1 K (2 °F) away. The report’s points from the
    literature are not printed in it.
