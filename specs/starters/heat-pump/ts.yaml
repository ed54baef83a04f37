# yaml-language-server: $schema=propbook.schema.json
# Here 'model' picks one of the tables that cycle.yaml makes.
kind: diagram
title: The cycle with R32 on a temperature–entropy diagram
type: T-s
model: coolprop:R32
states: cycle.yaml
size: half  # or page, landscape
horizontal:
  si: {unit: kJ/(kg K), range: [0.8, 2.6]}
  us: {unit: Btu/(lb degR), range: [0, 0.45]}
vertical:
  si: {unit: degC, range: [-20, 140]}
  us: {unit: degF, range: [0, 280]}
isolines:
  p:
    si: {values: [5, 10, 15, 20, 40, 70], unit: bar}
    us: {values: [75, 150, 200, 300, 600, 1000], unit: psia}
  quality: [0.2, 0.4, 0.6, 0.8]
  h: none
  v: none
