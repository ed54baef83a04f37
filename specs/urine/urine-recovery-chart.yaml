kind: chart
title: Concentration as the water is recovered
index: {properties: [water recovery]}
model: urine
axes:
  w_feed: [0.02, 0.04, 0.06]
  recovery: {from: 50, to: 100, unit: "%"}
horizontal: {quantity: recovery}
vertical: {quantity: w, range: [0, 0.8]}
