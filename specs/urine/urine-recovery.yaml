kind: table
title: Concentration against the share of the water recovered
index: {properties: [water recovery]}
model: urine
axes:
  recovery: {values: [0, 10, 20, 30, 40, 50, 60, 65, 70, 75, 80, 82, 84, 86, 88, 90, 91, 92, 93, 94, 95, 96, 97, 98], unit: "%"}
  w_feed: {from: 0.02, to: 0.06, step: 0.005}
columns:
  w: {decimals: 3}
layout: matrix
notes: ["A mass balance, in which only water leaves. The model’s own urine starts near $w_0 = 0.04$."]
