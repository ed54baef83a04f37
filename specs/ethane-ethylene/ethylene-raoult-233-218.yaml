kind: chart
title: Deviation from Raoult’s law at [= 233.15 K] and [= 218.15 K]
index: {properties: [deviation from Raoult’s law]}
model: ethane-ethylene
axes:
  T: {values: [233.15, 218.15], unit: K}
  x: {from: 0, to: 1}
horizontal: {quantity: x, label: Mole fraction of ethylene in the liquid}
vertical: {quantity: p, relative_to: p_raoult}
points:
  - file: data/measurements.csv
    label: Measured on cooling
    where: {T: [233.15, 218.15]}
    inputs: {T: T, x: x}
    outputs: {p: cooling}
  - file: data/measurements.csv
    label: Measured on warming
    where: {T: [233.15, 218.15]}
    inputs: {T: T, x: x}
    outputs: {p: warming}
notes: ["After the paper’s Figures 6 to 9. The constants were fitted to these points."]
