kind: chart
title: Bubble pressure of water, acetone and 2-propanol, with and without salt
source_label: Watts and Holcomb, Figure 24
index: {substances: ["Water, acetone, 2-propanol and salt"], properties: [bubble pressure]}
model: mixed-solvent
axes:
  T: {from: 305, to: 350, unit: K}
  x_acetone: [0.397, 0.390]
  x_propanol: [0.388, 0.380]
  molality: {values: [0, 0.099], unit: mol/kg, dotted: [0.099]}
paired: true
horizontal: T
vertical: {quantity: p, unit: kPa}
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + acetone + 2-propanol, Water + acetone + 2-propanol + salt]}
    inputs: {T: T, x_acetone: x_acetone, x_propanol: x_propanol, molality: m}
    outputs: {p: p}
notes:
  - >-
    Each curve is at the composition of one series of measurements. Curves with salt are dotted.
