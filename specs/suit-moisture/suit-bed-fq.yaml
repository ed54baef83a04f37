kind: chart
title: Flux parameter and efficiency of a bed
source_label: Peterson et al., Figure D-3
index: {substances: [Silica gel], properties: [uptake of water]}
model: desiccant-bed
axes:
  theta: {from: 0, to: 0.6}
horizontal: theta
vertical: {quantity: [flux_parameter, efficiency], range: [0, 2]}
