kind: diagram
title: Pressure–temperature diagram of Aerozine-50
index: {properties: [pressure–temperature diagram]}
model: aerozine-50
type: p-T
units: us
horizontal: {unit: degF, range: [-140, 400]}
vertical: {unit: psia, range: [0.0001, 500]}
isolines:
  quality: [0.5]
  v: {values: [1, 10, 100, 1000, 10000, 100000], unit: ft3/lb}
states:
  - {label: Pseudo triple point I, point: pseudo-triple-1}
  - {label: Pseudo triple point II, point: pseudo-triple-2}
  - {label: Quadruple point, point: quadruple}
