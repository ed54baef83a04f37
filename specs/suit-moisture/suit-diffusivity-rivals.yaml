kind: chart
title: Three estimates of the diffusivity of water vapor in oxygen
source_label: Peterson et al., Figure A-2
index: {substances: [Water vapor in oxygen], properties: [diffusivity]}
model: water-oxygen
axes:
  T: {from: 0, to: 60, unit: degC}
fixed: {p: 1 atm}
horizontal: T
vertical: {quantity: [diffusivity, diffusivity_pure, diffusivity_gilliland], label: Diffusivity, symbol: D}
points:
  - {file: data/diffusivity.csv, label: The report’s Table II, where: {p: 1}, inputs: {T: T}, outputs: {diffusivity: D}}
notes:
  - >-
    The measured points of the report’s figure are not in our copy.
