kind: chart
title: Vapor over water and 2-propanol, with and without salt
source_label: Watts and Holcomb, Figure 23
index: {substances: ["Water, 2-propanol and salt"], properties: [vapor–liquid equilibrium]}
model: mixed-solvent
axes:
  T: {from: 305, to: 350, unit: K}
  x_propanol: [0.9, 0.9]
  molality: {values: [0, 0.032], unit: mol/kg, dotted: [0.032]}
paired: true
horizontal: T
vertical: {quantity: y_propanol, label: 2-Propanol in the vapor}
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + 2-propanol, Water + 2-propanol + salt]}
    inputs: {T: T, x_propanol: x_propanol, molality: m}
    outputs: {y_propanol: y_propanol}
notes:
  - >-
    Each curve is at the composition of one series of measurements. Curves with salt are dotted.
