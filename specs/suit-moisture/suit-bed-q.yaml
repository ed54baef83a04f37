kind: chart
title: Efficiency of a bed
source_label: Peterson et al., Figure D-2
index: {substances: [Silica gel], properties: [uptake of water]}
model: desiccant-bed
axes:
  theta: {from: 0.001, to: 1}
horizontal: {quantity: theta, scale: log}
vertical: efficiency
