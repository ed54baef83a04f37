kind: table
title: Flux from the skin across a gap
index: {substances: [Water vapor in oxygen], properties: [flux across a gap]}
model: suit-gap
axes:
  p: {values: [3.5, 5, 14.7], unit: psia}
  T_wall: {values: [2, 6, 10, 14, 18], unit: degC}
  gap: {values: [0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.5, 2], unit: cm}
fixed: {T_skin: 32.2 degC, humidity: 50%}
columns:
  flux: {unit: g/(h m2), digits: 3}
  flux_thermal: {unit: g/(h m2), digits: 3, label: Flux}
layout: blocks
notes:
  - >-
    $J_T$ allows for thermal diffusion as for hard spheres, which is the larger of the report’s two values.
