# yaml-language-server: $schema=propbook.schema.json
# With the same 'each' as the table, each diagram takes the model and the states of its own fluid.
# They are joined in order; 'path' would name another order.
kind: diagram
each:
  fluid: [R290, R32]
title: "The cycle with {{fluid}} on a pressure–enthalpy diagram"
type: p-h
states: cycle.yaml
vertical:
  si: {unit: bar, range: [1, 100]}
  us: {unit: psia, range: [10, 1000]}
