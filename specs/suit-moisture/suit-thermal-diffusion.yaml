kind: chart
title: Thermal diffusion ratio of water vapor in oxygen
source_label: Peterson et al., Figure B-1
index: {substances: [Water vapor in oxygen], properties: [thermal diffusion ratio]}
model: water-oxygen
axes:
  x: {from: 0, to: 1}
fixed: {T: 294.1 K}
horizontal: {quantity: x, label: Mole fraction of water}
vertical: {quantity: [thermal_diffusion_ratio, thermal_diffusion_ratio_lj], label: Thermal diffusion ratio, symbol: K_T}
