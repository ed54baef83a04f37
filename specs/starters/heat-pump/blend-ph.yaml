# yaml-language-server: $schema=propbook.schema.json
kind: diagram
title: The cycle with R454C on a pressure–enthalpy diagram
type: p-h
states: blend.yaml
vertical:
  si: {unit: bar, range: [1, 100]}
  us: {unit: psia, range: [10, 1000]}
