kind: chart
title: Rate at which a silica gel bed takes up water
source_label: Peterson et al., Figure 1
index: {substances: [Silica gel], properties: [uptake of water]}
model: desiccant-bed
axes:
  humidity: {values: [25, 50, 75, 100], unit: "%"}
  t: {from: 0.02, to: 4, unit: h}
fixed: {T: 32.2 degC, p: 0.238 atm, L: 0.6 cm}
horizontal: {quantity: t, range: [0, 4]}
vertical: {quantity: flux, scale: log}
notes:
  - >-
    The report’s figures are missing from our copy, so the choice of curves is ours.
