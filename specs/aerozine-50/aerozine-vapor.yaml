kind: table
title: Superheated vapor of Aerozine-50
index: {properties: [superheated vapor, density, specific volume, enthalpy, entropy]}
model: aerozine-50
axes:
  p: {values: [0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 14.696, 20, 50, 100], unit: psia}
  T: {from: -50, to: 700, step: auto, unit: degF, label: Temp.}
columns:
  rho: {unit: lb/ft3, digits: 4}
  v: {unit: ft3/lb, digits: 4, tolerance: 0.5%}
  h: {unit: Btu/lb, decimals: 1, tolerance: 0.2 Btu/lb}
  s: {unit: Btu/(lb degR), decimals: 4, tolerance: 0.0003 Btu/(lb degR)}
layout: blocks
phases: [vapor]
reverse: [h, s]
notes:
  - >-
    Each block begins at the dew point, or at the frost point if solid forms first. To interpolate by hand between
    pressures, take the density and not the volume.
