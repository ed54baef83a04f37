# yaml-language-server: $schema=propbook.schema.json
# A series for Barker's method, with the pure pressures that were measured in the same apparatus.
kind: model
type: binary
title: ethanol and water at 313.15 K
called: the series for 313.15 K
version: "1"
source: the Redlich–Kister series
components:
  - {name: ethanol, p: 18.0 kPa, T: 313.15 K}
  - {name: water, p: 7.41 kPa, T: 313.15 K}
activity: redlich-kister
parameters: {A: [1, 0]}  # add terms while they lower the deviations
references:
  isotherm:
    cite: doi:10.1021/je050537y
    text: >-
      doi:10.1021/je050537y. Total pressures over ethanol and water at 313.15 K. Not seen; its values were taken
      second-hand from the NIST/TRC ThermoML Archive.
