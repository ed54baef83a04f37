kind: table
title: Measured pressures over sodium nitrate brine, against pure water
source_label: Watts and Holcomb, Table V
index: {substances: [Sodium nitrate brine], properties: [vapor pressure]}
model: mixed-solvent
file: data/measurements.csv
source: "[@watts2002], Table V, model-transcribed from a scan"
remarks: remark
missing: Not measured.
where: {system: Water + salt}
axes:
  molality: {column: m, decimals: 3}
  T: {column: T, decimals: 3}
columns:
  p_measured: {quantity: p, column: p, label: Measured, symbol: 'p_\text{m}'}
  p: {unit: MPa, decimals: 5, label: Model}
  p_water: {unit: MPa, decimals: 5, label: IAPWS-95}
  measured_fall: {quantity: p, column: p, relative_to: p_water, decimals: 2, label: Against pure water, symbol: 'p_\text{m}/p_\text{W} - 1'}
  model_fall: {quantity: p, relative_to: p_water, decimals: 2, label: Against pure water}
notes:
  - >-
    Do not design from these measurements, or fit to them. Ten of the twelve lie 2 to 8% below IAPWS-95 water times the
    activity of [@steiger2008]. At 0.1 mol/kg a salt can lower the pressure by only about 0.3%. The two rows that agree
    are those at [= 300 K] with 1.001 and 5.647 mol/kg.
  - Model-transcribed means transcribed by a language model.
