# yaml-language-server: $schema=propbook.schema.json
kind: table
title: Outdoor air through a cooling coil and a reheater
model: coolprop:HumidAir
options: {reference: {si: SI, us: IP}}
states:
  - {label: Outdoor, p: {si: 101.325 kPa, us: 14.696 psia}, T: {si: 35 degC, us: 95 degF}, T_wet_bulb: {si: 25 degC, us: 77 degF}}
  - {label: Coil, p: same, T: {si: 12 degC, us: 54 degF}, relative_humidity: 95%}
  - {label: Supply, p: same, T: {si: 20 degC, us: 68 degF}, humidity_ratio: same}
columns:
  T: {decimals: 1}
  T_wet_bulb: {decimals: 1}
  T_dew: {decimals: 1}
  relative_humidity: {decimals: 1}
  humidity_ratio: {unit: {si: g/kg, us: gr/lb}, digits: 4}
  h: {decimals: 2}
  v: {digits: 4}
constants: {V: {si: 2 m3/s, us: 4000 cfm}}  # the flow of outdoor air
results:
  air: {formula: "V / v[Outdoor]", unit: {si: kg/s, us: lb/min}, digits: 4, label: Flow of dry air, symbol: m}
  cooling: {formula: "air * (h[Outdoor] - h[Coil])", unit: {si: kW, us: MBH}, digits: 3, label: Fall of enthalpy in the coil}
  reheat: {formula: "air * (h[Supply] - h[Coil])", unit: {si: kW, us: MBH}, digits: 3, label: Reheat}
  water:
    {formula: "air * (humidity_ratio[Outdoor] - humidity_ratio[Coil])", unit: {si: kg/h, us: lb/h}, digits: 3, label: Condensate}
