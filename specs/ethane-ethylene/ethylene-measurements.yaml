kind: table
title: Measured total pressures
source_label: Barclay et al., Table III
index: {properties: [bubble pressure]}
model: ethane-ethylene
file: data/measurements.csv
source: "[@barclay1982], Table III, model-transcribed from a scan"
remarks: remark
missing: Illegible in the scan, or not printed.
axes:
  T: {column: T}
  x: {column: x, decimals: 4}
columns:
  p_cooling: {quantity: p, column: cooling, label: Measured pressure, symbol: 'p_\text{c}'}
  p_warming: {quantity: p, column: warming, label: Measured pressure, symbol: 'p_\text{w}'}
  cell_volume: {column: cell volume, label: Cell volume, symbol: V}
layout: blocks
notes:
  - >-
    Measurements, not computed values. Each sample was read once as the bath was cooled (c) and again as it was warmed
    (w). The authors corrected its overall composition to the liquid’s $x$. Each pure substance was run twice.
  - Model-transcribed means transcribed by a language model.
