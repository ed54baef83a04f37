# yaml-language-server: $schema=propbook.schema.json
# Here 'model' picks one of the tables that cycle.yaml makes.
kind: diagram
title: The cycle with R290 on a temperature–entropy diagram
type: T-s
model: coolprop:R290
states: cycle.yaml
isolines:
  p: {unit: {si: bar, us: psia}}
