# yaml-language-server: $schema=propbook.schema.json
# Barker's method, for pressures without vapor compositions:  propbook fit barker.yaml -o isotherm-313.yaml
kind: fit
model: series.yaml
vary: [A]
inputs: {T: T, x: x}
targets: {p: p}
data:
  - {file: isotherm.csv, source: "[@isotherm]", label: Measured}
version: "1"
