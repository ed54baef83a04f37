# yaml-language-server: $schema=propbook.schema.json
# Here 'model' picks one of the tables that cycle.yaml makes.
kind: diagram
title: The cycle with R290 on a temperature–entropy diagram
type: T-s
model: coolprop:R290
states: cycle.yaml
size: half  # or page, landscape
horizontal:
  si: {unit: kJ/(kg K), range: [0.8, 2.8]}
  us: {unit: Btu/(lb degR), range: [0, 0.5]}
vertical:
  si: {unit: degC, range: [-20, 120]}
  us: {unit: degF, range: [0, 240]}
isolines:
  p:
    si: {values: [3, 5, 10, 15, 20, 30, 50], unit: bar}
    us: {values: [50, 75, 100, 150, 200, 300, 500, 700], unit: psia}
  quality: [0.2, 0.4, 0.6, 0.8]
  h: none
  v: none
