kind: table
title: Aerozine-50 freezing under pressure
index: {properties: [freezing, density, enthalpy, entropy]}
model: aerozine-50
fixed: {p: 14.696 psia}
axes:
  T: {from: -130, to: 30, step: auto, unit: degF}
columns:
  phase:
  fraction_solid: {decimals: 3, tolerance: 0.005}
  fraction_liquid: {decimals: 3, tolerance: 0.005}
  rho: {unit: lb/ft3, decimals: 2}
  h: {unit: Btu/lb, decimals: 1, tolerance: 1 Btu/lb}
  s: {unit: Btu/(lb degR), decimals: 4, tolerance: 0.002 Btu/(lb degR)}
notes:
  - Hydrazine freezes out first. What liquid is left freezes at the eutectic, between the two rows of equal temperature.
