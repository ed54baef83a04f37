kind: chart
title: Bubble pressure of water and 2-propanol, with and without salt
source_label: Watts and Holcomb, Figure 22
index: {substances: ["Water, 2-propanol and salt"], properties: [bubble pressure]}
model: mixed-solvent
axes:
  T: {from: 305, to: 350, unit: K}
  x_propanol: [0.9, 0.9]
  molality: {values: [0, 0.032], unit: mol/kg, dotted: [0.032]}
paired: true
horizontal: T
vertical: {quantity: p, unit: kPa}
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + 2-propanol, Water + 2-propanol + salt]}
    inputs: {T: T, x_propanol: x_propanol, molality: m}
    outputs: {p: p}
notes:
  - >-
    Each curve is at the composition of one series of measurements. Curves with salt are dotted.
