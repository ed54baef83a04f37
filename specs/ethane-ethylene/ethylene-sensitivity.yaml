kind: table
title: Change of the relative volatility under three trial errors
source_label: Barclay et al., Table VI
index: {properties: [relative volatility]}
model: ethane-ethylene
axes:
  T: {values: [278.15, 198.15], unit: K}
  x: {values: [0.10, 0.50, 0.90, 0.95]}
columns:
  alpha: {decimals: 4}
  d_alpha_p_ethylene: {decimals: 4}
  d_alpha_z_vapor: {decimals: 4}
  d_alpha_p_middle: {decimals: 4}
  d_alpha_sum: {decimals: 4}
layout: blocks
interpolation: lookups
notes:
  - >-
    Sizes of the change, without sign, when (1) ethylene’s vapor pressure is raised by 0.1%, (2) $Z$ of both pure vapors
    by 0.6%, and (3) the total pressure at $x = 0.5$ by 0.1%.
  - On the cold isotherm the paper has only 0.0014 to 0.0018 for the second, which we cannot reproduce.
