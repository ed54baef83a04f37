kind: diagram
title: Temperature–entropy diagram of Aerozine-50
index: {properties: [temperature–entropy diagram]}
model: aerozine-50
type: T-s
units: us
horizontal: {unit: Btu/(lb degR), range: [0.3, 2.3]}
vertical: {unit: degF, range: [-140, 400]}
isolines:
  p: {values: [0.0001, 0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 50, 100], unit: psia}
  h: {from: -550, to: 100, step: 50, unit: Btu/lb}
  v: {values: [1, 10, 100, 1000, 10000, 100000], unit: ft3/lb}
notes: [States without vapor lie on the left-hand boundary at any pressure.]
