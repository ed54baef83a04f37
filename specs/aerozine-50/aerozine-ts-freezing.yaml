kind: diagram
title: Temperature–entropy diagram of Aerozine-50, enlarged around freezing
index: {properties: [temperature–entropy diagram]}
model: aerozine-50
type: T-s
units: us
horizontal: {unit: Btu/(lb degR), range: [0.55, 1.9]}
vertical: {unit: degF, range: [-15, 60]}
isolines:
  p: {values: [0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1], unit: psia}
  h: {from: -500, to: -50, step: 50, unit: Btu/lb}
  v: {values: [30, 100, 300, 1000, 3000], unit: ft3/lb}
states:
  - {label: PTP-I, point: pseudo-triple-1}
  - {label: PTP-II, point: pseudo-triple-2}
notes: ["PTP: pseudo triple point. Between the two the regions overlap, so $T$ and $s$ alone do not fix the state there."]
