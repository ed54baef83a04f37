kind: chart
title: Water held by a silica gel bed
source_label: Peterson et al., Figure 2
index: {substances: [Silica gel], properties: [uptake of water]}
model: desiccant-bed
axes:
  humidity: {values: [25, 50, 75, 100], unit: "%"}
  t: {from: 0, to: 4, unit: h}
fixed: {T: 32.2 degC, p: 0.238 atm, L: 0.6 cm}
horizontal: t
vertical: water
