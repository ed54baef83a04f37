kind: chart
title: Viscosity
model: refit.yaml
axes: {T: {from: 20, to: 80, unit: degC}}
horizontal: T
vertical: {quantity: mu, scale: log}
points: [{file: oil.csv, inputs: {T: T}, outputs: {mu: mu}}]
