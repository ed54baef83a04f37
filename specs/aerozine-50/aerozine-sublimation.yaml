kind: table
title: Aerozine-50 frozen under its own vapor
index: {properties: [sublimation, specific volume, enthalpy, entropy]}
model: aerozine-50
axes:
  p: {values: [0.001, 0.01, 0.05, 0.1, 0.2, 0.4], unit: psia}
  T: {from: -110, to: 40, step: auto, unit: degF}
columns:
  phase:
  fraction_solid: {decimals: 3, tolerance: 0.005}
  fraction_liquid: {decimals: 3, tolerance: 0.005}
  fraction_vapor: {decimals: 3, tolerance: 0.005}
  v: {unit: ft3/lb, digits: 4, tolerance: 1%}
  h: {unit: Btu/lb, decimals: 1, tolerance: 2 Btu/lb}
  s: {unit: Btu/(lb degR), decimals: 4, tolerance: 0.005 Btu/(lb degR)}
layout: blocks
notes:
  - >-
    Each rule is a change of phase. Where the rows on its two sides differ, three phases coexist between them, and every
    column but the temperature moves in proportion to the enthalpy.
