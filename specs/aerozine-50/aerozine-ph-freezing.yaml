kind: diagram
title: Pressure–enthalpy diagram of Aerozine-50, enlarged around freezing
index: {properties: [pressure–enthalpy diagram]}
model: aerozine-50
type: p-h
units: us
horizontal: {unit: Btu/lb, range: [-660, 20]}
vertical: {unit: psia, range: [0.003, 2]}
isolines:
  T: {values: [-80, -60, -40, -20, -10, 0, 10, 20, 25, 30, 40, 50, 60, 70, 80, 100], unit: degF}
  s: {from: 0.5, to: 1.9, step: 0.1, unit: Btu/(lb degR)}
  v: {values: [10, 30, 100, 300, 1000, 3000, 10000], unit: ft3/lb}
states:
  - {label: PTP-I, point: pseudo-triple-1}
  - {label: PTP-II, point: pseudo-triple-2}
notes: ["PTP: pseudo triple point. The level boundary at the foot of the area with solid, liquid and vapor is the quadruple point."]
