kind: chart
title: Freezing curve of hydrazine–UDMH mixtures at one atmosphere
index: {substances: [Hydrazine and UDMH], properties: [freezing]}
model: aerozine-50
axes:
  w_liquid: {from: 0, to: 1}
horizontal: {quantity: w_liquid, label: Weight fraction of UDMH}
vertical: {quantity: [T_freezing, T_eutectic], unit: degF, label: Temperature, symbol: T}
points:
  - {file: data/liquidus.csv, label: "Read from a published sketch, [@rocketprops]", inputs: {w_liquid: w}, outputs: {T_freezing: T}}
notes: ["Left of the eutectic the first solid is hydrazine; right of it, UDMH."]
