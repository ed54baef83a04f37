kind: table
title: Pure UDMH at saturation
index: {substances: [UDMH], properties: [saturation, vapor pressure, specific volume, enthalpy, entropy]}
model: aerozine-50
fixed: {w_liquid: 1}
axes:
  T: {from: -70, to: 350, step: auto, unit: degF}
columns:
  p: {unit: psia, digits: 4, tolerance: 2%}
  v_liquid: {unit: ft3/lb, digits: 4, tolerance: 2%}
  v_vapor: {unit: ft3/lb, digits: 4, tolerance: 2%}
  h_liquid: {unit: Btu/lb, decimals: 1, tolerance: 0.2 Btu/lb}
  h_fg: {unit: Btu/lb, decimals: 1, tolerance: 0.2 Btu/lb}
  h_vapor: {unit: Btu/lb, decimals: 1, tolerance: 0.2 Btu/lb}
  s_liquid: {unit: Btu/(lb degR), decimals: 4, tolerance: 0.0003 Btu/(lb degR)}
  s_vapor: {unit: Btu/(lb degR), decimals: 4, tolerance: 0.0003 Btu/(lb degR)}
