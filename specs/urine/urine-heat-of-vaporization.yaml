kind: table
title: Heat of vaporization of urine concentrates
source_label: after Putnam, Table VIII
model: urine
axes:
  T: {from: 70, to: 140, step: 5, unit: degF}
  w: {from: 0, to: 0.6, step: 0.05}
columns:
  h_vaporization: {unit: Btu/lb, decimals: 1}
layout: matrix
notes: ["Per unit mass of water evaporated. The column for $w = 0$ is pure water."]
