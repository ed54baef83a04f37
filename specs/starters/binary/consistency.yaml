# yaml-language-server: $schema=propbook.schema.json
kind: consistency
title: Thermodynamic consistency of the measurements
model: ethanol-water.yaml
columns: {T: T, p: p, x: x, y: y}
data:  # without 'data' and 'columns', the data of the fit are tested
  - {file: isobar.csv, source: "[@kamihama2012]"}
  - {file: rieder.csv, source: "[@rieder1949]"}
