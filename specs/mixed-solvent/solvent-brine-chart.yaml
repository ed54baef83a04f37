kind: chart
title: Vapor pressure of sodium nitrate brine
source_label: Watts and Holcomb, Figure 19
index: {substances: [Sodium nitrate brine], properties: [vapor pressure]}
model: mixed-solvent
axes:
  T: {values: [300, 320, 340, 360, 380, 400], unit: K}
  molality: {from: 0, to: 27, unit: mol/kg}
horizontal: molality
vertical: {quantity: p, unit: kPa, scale: log}
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + salt]}
    inputs: {T: nominal T, molality: m}
    outputs: {p: p}
notes:
  - >-
    The measurements conflict with the vapor pressure of pure water, as the report’s Table V shows. The model has no solid salt.
