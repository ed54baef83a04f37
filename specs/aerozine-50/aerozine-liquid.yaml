kind: table
title: Liquid Aerozine-50
model: aerozine-50
axes:
  p: {values: [14.696, 100, 300, 1000], unit: psia}
  T: {from: 14, to: 350, step: auto, unit: degF, label: Temp.}
columns:
  rho: {unit: lb/ft3, decimals: 2, tolerance: 0.02 lb/ft3}
  h: {unit: Btu/lb, decimals: 1, tolerance: 0.1 Btu/lb}
  s: {unit: Btu/(lb degR), decimals: 4, tolerance: 0.0002 Btu/(lb degR)}
  cp: {unit: Btu/(lb degR), decimals: 3}
layout: blocks
phases: [liquid]
notes:
  - Each block begins at the freezing point, and ends at the bubble point if it reaches it. The liquid is taken as incompressible.
