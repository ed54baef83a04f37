# yaml-language-server: $schema=propbook.schema.json
kind: table
title: Saturated air at sea level
model: coolprop:HumidAir
options: {reference: {si: SI, us: IP}}
axes:
  T:
    si: {from: -20, to: 58, step: 2, unit: degC, label: Temperature}
    us: {from: -10, to: 135, step: 5, unit: degF, label: Temperature}
fixed: {p: {si: 101.325 kPa, us: 14.696 psia}, relative_humidity: 100%}
columns:
  humidity_ratio: {unit: {si: g/kg, us: gr/lb}, digits: 4}
  h: {unit: {si: kJ/kg, us: Btu/lb}, decimals: 2}
  v: {unit: {si: m3/kg, us: ft3/lb}, digits: 4}
