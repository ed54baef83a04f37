kind: chart
title: Boiling and dew temperatures of hydrazine–UDMH mixtures
index: {substances: [Hydrazine and UDMH], properties: [vapor–liquid equilibrium]}
model: aerozine-50
fixed: {p: 14.696 psia}
axes:
  w_liquid: {from: 0, to: 1}
horizontal: {quantity: [w_liquid, w_vapor], label: Weight fraction of UDMH}
vertical: {quantity: T, unit: degF}
notes: ["At one temperature, the left curve gives the liquid (f) and the right curve its vapor (g)."]
