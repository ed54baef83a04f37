kind: chart
title: Humidity in a suit with a silica gel bed
source_label: Peterson et al., Figure 3
index: {substances: [Silica gel], properties: [humidity in a suit]}
model: desiccant-bed
axes:
  sweat: {values: [100, 210, 400, 800], unit: g/(h m2)}
  t: {from: 0, to: 4, unit: h}
fixed: {T: 32.2 degC, p: 0.238 atm, L: 0.6 cm}
horizontal: t
vertical: {quantity: [humidity_flux, humidity_report], label: Relative humidity, symbol: h, range: [0%, 100%]}
notes:
  - >-
    The report reads the humidity off curves for constant humidity. That understates it: the same equation, solved for a
    constant flux, gives the solid lines.
