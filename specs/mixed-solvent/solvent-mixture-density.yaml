kind: chart
title: Density of saturated liquid water and acetone, three ways
source_label: Watts and Holcomb, Figure 12
index: {substances: [Water and acetone], properties: [density]}
model: mixed-solvent
axes:
  T: {values: [323], unit: K}
  x_acetone: {from: 0, to: 1}
horizontal: {quantity: x_acetone, label: Acetone in the liquid}
vertical: {quantity: [rho_liquid, rho_cubic, rho_uncorrected], label: Density, symbol: \rho}
points:
  - file: data/measurements.csv
    label: Measured
    where: {system: [Water + acetone], nominal T: 323}
    inputs: {T: nominal T, x_acetone: x_acetone}
    outputs: {rho_liquid: rho}
notes:
  - >-
    The Wong–Sandler rule gives the cubic equation a false maximum, which the volume correction only shifts. That is why
    this book adds the volumes of the pure liquids.
