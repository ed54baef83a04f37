kind: table
title: Fixed points of Aerozine-50
index: {properties: [fixed points]}
model: aerozine-50
states:
  - {label: Quadruple point, point: quadruple}
  - {label: Pseudo triple point I, point: pseudo-triple-1}
  - {label: Highest pressure of solid with vapor, point: peak}
  - {label: Pseudo triple point II, point: pseudo-triple-2}
  - {label: Eutectic, point: eutectic}
  - {label: Freezing point, point: freezing}
  - {label: Normal boiling point, point: boiling}
  - {label: Normal dew point, point: dew}
columns:
  T: {unit: degF, decimals: 1}
  p: {unit: psia, digits: 4}
  h: {unit: Btu/lb, decimals: 1}
  s: {unit: Btu/(lb degR), decimals: 4}
  w_liquid: {decimals: 3}
  w_vapor: {decimals: 3}
notes:
  - >-
    Pseudo triple point I is the liquid about to freeze and boil at once; II is the vapor about to form frost and dew at
    once. At the quadruple point and the eutectic, $h$ and $s$ are those of the fuel wholly frozen.
