# yaml-language-server: $schema=propbook.schema.json
# One table for each fluid, with the IDs cycle-r290 and cycle-r32. The diagrams draw these same states.
kind: table
each:
  fluid: [R290, R32]
title: "Cycle with {{fluid}}"
model: "coolprop:{{fluid}}"
options: {reference: {si: IIR, us: ASHRAE}}
states:
  # T_dew or T_bubble stands for the pressure; p would do as well. 0 K of superheat or subcooling is saturation.
  - {label: "1", T_dew: 0 degC, superheat: 5 K}
  - {label: "2", T_dew: 50 degC, efficiency: 70%}  # isentropic, from the state before
  - {label: "3", p: same, subcooling: 5 K}
  - {label: "4", T_dew: 0 degC, h: same}
columns:
  p: {si: {unit: bar, decimals: 2}, us: {unit: psia, decimals: 1}}
  T: {si: degC, us: degF, decimals: 1}
  h: {si: kJ/kg, us: Btu/lb, decimals: 1}
  s: {si: kJ/(kg K), us: Btu/(lb degR), decimals: 4}
  rho: {si: kg/m3, us: lb/ft3, digits: 4}
  quality: {decimals: 3}
  phase:
constants:
  Q: {si: 10 kW, us: 34120 Btu/h}  # the heat to be delivered
results:  # h[2] is h at the state with the label 2. A formula may use constants and other results.
  q_H: {formula: "h[2] - h[3]", unit: {si: kJ/kg, us: Btu/lb}, decimals: 1, label: Heat delivered}
  w: {formula: "h[2] - h[1]", unit: {si: kJ/kg, us: Btu/lb}, decimals: 1, label: Work of compression}
  COP: {formula: q_H / w, decimals: 2, label: Coefficient of performance}
  r: {formula: "p[2] / p[1]", decimals: 2, label: Pressure ratio}
  m: {formula: Q / q_H, unit: {si: g/s, us: lb/h}, digits: 3, label: Mass flow}
  V: {formula: "m / rho[1]", unit: {si: m3/h, us: cfm}, digits: 3, label: Volume flow at suction}
  P: {formula: m * w, unit: {si: kW, us: kW}, decimals: 2, label: Power into the refrigerant}
