kind: table
title: Vapor–liquid equilibrium on the measured isotherms
source_label: Barclay et al., Table V
index:
  properties: [bubble pressure, vapor–liquid equilibrium, relative volatility, molar volume, compressibility factor]
model: ethane-ethylene
axes:
  T: {values: [278.15, 263.15, 248.15, 233.15, 218.15, 203.15, 198.15], unit: K}
  x: {from: 0, to: 1, step: 0.1}
columns:
  y: {decimals: 4}
  p: {unit: MPa, decimals: 5}
  v_liquid: {unit: L/mol, decimals: 5}
  z_vapor: {decimals: 4}
  alpha: {decimals: 3}
layout: blocks
notes:
  - Liquid and vapor mole fractions are those of ethylene.
  - The probable error of $\alpha$ is 0.4%. Pressures keep as many digits as the paper prints, more than their accuracy warrants.
