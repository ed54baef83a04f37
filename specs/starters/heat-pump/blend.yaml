# yaml-language-server: $schema=propbook.schema.json
# A blend boils and condenses over a range of temperatures. Superheat counts from the dew point, and subcooling from
# the bubble point.
kind: table
title: Cycle with R454C
model: coolprop:R454C
options: {reference: {si: IIR, us: ASHRAE}}
states:
  - {label: "1", T_dew: 0 degC, superheat: 5 K}
  - {label: "2", T_dew: 50 degC, efficiency: 70%}
  - {label: 2d, p: same, quality: 1}  # condensing starts
  - {label: 3b, p: same, quality: 0}  # and ends
  - {label: "3", p: same, subcooling: 5 K}
  - {label: "4", T_dew: 0 degC, h: same}
  - {label: 1d, p: same, quality: 1}  # boiling ends
columns:
  p: {si: {unit: bar, decimals: 2}, us: {unit: psia, decimals: 1}}
  T: {si: degC, us: degF, decimals: 1}
  h: {si: kJ/kg, us: Btu/lb, decimals: 1}
  s: {si: kJ/(kg K), us: Btu/(lb degR), decimals: 4}
  rho: {si: kg/m3, us: lb/ft3, digits: 4}
  quality: {decimals: 3}
  phase:
results:
  q_H: {formula: "h[2] - h[3]", unit: {si: kJ/kg, us: Btu/lb}, decimals: 1, label: Heat delivered}
  w: {formula: "h[2] - h[1]", unit: {si: kJ/kg, us: Btu/lb}, decimals: 1, label: Work of compression}
  COP: {formula: q_H / w, decimals: 2, label: Coefficient of performance}
  condenser: {formula: "T[2d] - T[3b]", unit: {si: K, us: degF}, decimals: 1, label: Glide in the condenser}
  evaporator: {formula: "T[1d] - T[4]", unit: {si: K, us: degF}, decimals: 1, label: Glide in the evaporator}
