kind: chart
title: Vapor over water, acetone and 2-propanol, with and without salt
source_label: Watts and Holcomb, Figure 25
index: {substances: ["Water, acetone, 2-propanol and salt"], properties: [vapor–liquid equilibrium]}
model: mixed-solvent
axes:
  T: {from: 305, to: 350, unit: K}
  x_acetone: [0.397, 0.390]
  x_propanol: [0.388, 0.380]
  molality: {values: [0, 0.099], unit: mol/kg}
paired: true
horizontal: T
vertical: {quantity: [y_acetone, y_propanol, y_water], label: Mole fraction in the vapor, symbol: y}
points:
  - file: data/measurements.csv
    label: Measured acetone
    where: {system: [Water + acetone + 2-propanol, Water + acetone + 2-propanol + salt]}
    inputs: {T: T, x_acetone: x_acetone, x_propanol: x_propanol, molality: m}
    outputs: {y_acetone: y_acetone}
  - file: data/measurements.csv
    label: Measured 2-propanol
    where: {system: [Water + acetone + 2-propanol, Water + acetone + 2-propanol + salt]}
    inputs: {T: T, x_acetone: x_acetone, x_propanol: x_propanol, molality: m}
    outputs: {y_propanol: y_propanol}
  - file: data/measurements.csv
    label: Measured water
    where: {system: [Water + acetone + 2-propanol, Water + acetone + 2-propanol + salt]}
    inputs: {T: T, x_acetone: x_acetone, x_propanol: x_propanol, molality: m}
    outputs: {y_water: y_water}
notes:
  - >-
    Each color is the composition of one series of measurements.
