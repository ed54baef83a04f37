# yaml-language-server: $schema=propbook.schema.json
kind: table
title: Wet-bulb temperature and dew point at sea level
model: coolprop:HumidAir
options: {reference: {si: SI, us: IP}}
axes:
  T:
    si: {from: 10, to: 48, step: 2, unit: degC}
    us: {from: 50, to: 120, step: 5, unit: degF}
  relative_humidity: {from: 10, to: 100, step: 10, unit: "%"}
fixed: {p: {si: 101.325 kPa, us: 14.696 psia}}
columns:
  T_wet_bulb: {decimals: 1}
  T_dew: {decimals: 1}
layout: matrix
