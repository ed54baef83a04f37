# yaml-language-server: $schema=propbook.schema.json
# After a change to the data or the mixture:  propbook fit fit.yaml -o ethanol-water.yaml
kind: fit
model: mixture.yaml
vary: [b12, b21]
inputs: {p: p, x: x}  # for an isotherm: inputs T and x, and targets p and y
targets: {T: T, y: y}
data:  # CSV, Excel or ThermoML
  - {file: isobar.csv, source: "[@kamihama2012]"}
version: "1"
