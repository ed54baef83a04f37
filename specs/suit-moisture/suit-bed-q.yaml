kind: chart
title: Efficiency of a bed
number: D-2
model: desiccant-bed
axes:
  theta: {from: 0.001, to: 1}
horizontal: {quantity: theta, scale: log}
vertical: efficiency
