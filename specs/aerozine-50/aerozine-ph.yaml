kind: diagram
title: Pressure–enthalpy diagram of Aerozine-50
index: {properties: [pressure–enthalpy diagram]}
model: aerozine-50
type: p-h
units: us
horizontal: {unit: Btu/lb, range: [-700, 300]}
vertical: {unit: psia, range: [0.0001, 500]}
isolines:
  T: {values: [-100, -50, 0, 25, 50, 75, 100, 125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 400, 450, 500, 550, 600, 650], unit: degF}
  s: {from: 0.5, to: 2.4, step: 0.1, unit: Btu/(lb degR)}
  v: {values: [1, 10, 100, 1000, 10000, 100000], unit: ft3/lb}
states:
  - {label: A, T: 70 degF, p: 1 atm}
  - {label: B, p: 1 psia, h: same}
  - {label: C, p: 0.1 psia, h: same}
  - {label: D, p: 0.001 psia, h: same}
path: [A, B, C, D]
notes: [A to D is the throttling of the worked example.]
