kind: chart
title: Bubble pressure of water and acetone
source_label: Watts and Holcomb, Figure 13
index: {substances: [Water and acetone], properties: [bubble pressure]}
model: mixed-solvent
axes:
  T: {values: [308, 323, 338, 353, 368], unit: K}
  x_acetone: {from: 0, to: 1}
horizontal: {quantity: x_acetone, label: Acetone in the liquid}
vertical: {quantity: p, unit: kPa}
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + acetone]}
    inputs: {T: nominal T, x_acetone: x_acetone}
    outputs: {p: p}
notes:
  - >-
    Each point is drawn on the nearest isotherm, from which it was up to 1.1 K (2 °F) away. The report’s points from the
    literature are not printed in it.
