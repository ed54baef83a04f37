kind: table
title: Vapor pressure of urine concentrates
source_label: after Putnam, Table VII
model: urine
axes:
  T: {from: 70, to: 140, step: 5, unit: degF}
  w: {from: 0, to: 0.6, step: 0.05}
columns:
  p: {unit: psia, digits: 4}
layout: matrix
reverse: [p]
notes: ["The column for $w = 0$ is pure water."]
