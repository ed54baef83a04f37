kind: table
title: Differential heat of solution of urine concentrates
source_label: after Putnam, Table IX
model: urine
axes:
  T: {from: 70, to: 140, step: 5, unit: degF}
  w: {from: 0, to: 0.6, step: 0.05}
columns:
  h_solution: {unit: Btu/lb, decimals: 1}
layout: matrix
notes: ["Per unit mass of water added to a large amount of the concentrate, at one temperature. Positive means that heat is absorbed, so the heat of vaporization is that of pure water less this."]
