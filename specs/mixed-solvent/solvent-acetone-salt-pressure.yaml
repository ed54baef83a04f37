kind: chart
title: Bubble pressure of water and acetone, with and without salt
source_label: Watts and Holcomb, Figure 20
index: {substances: ["Water, acetone and salt"], properties: [bubble pressure]}
model: mixed-solvent
axes:
  T: {from: 305, to: 370, unit: K}
  x_acetone: [0.877, 0.876, 0.527, 0.504, 0.098, 0.102]
  molality: {values: [0, 0.005, 0, 0.525, 0, 1.013], unit: mol/kg, dotted: [0.005, 0.525, 1.013]}
paired: true
horizontal: T
vertical: {quantity: p, unit: kPa}
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + acetone, Water + acetone + salt]}
    inputs: {T: T, x_acetone: x_acetone, molality: m}
    outputs: {p: p}
notes:
  - >-
    Each curve is at the composition of one series of measurements. Curves with salt are dotted.
