kind: chart
title: Deviation of ethylene’s vapor pressure from the Goodwin equation
index: {substances: [Ethylene]}
model: ethane-ethylene
axes:
  T: {from: 198.15, to: 278.15, unit: K}
horizontal: {quantity: T, range: [195, 280]}
vertical: {quantity: p_ethylene, relative_to: p_ethylene_goodwin}
points:
  - {file: data/measurements.csv, where: {x: 1}, label: Measured on cooling, inputs: {T: T}, outputs: {p_ethylene: cooling}}
  - {file: data/measurements.csv, where: {x: 1}, label: Measured on warming, inputs: {T: T}, outputs: {p_ethylene: warming}}
notes:
  - >-
    After the paper’s Figure 5, without the other authors’ points, which the scan lacks. The line is the pressure that
    the model uses: it passes through the mean of the readings on each isotherm.
