kind: table
title: The report’s gap
model: suit-gap
states:
  - {label: Cold wall, T_skin: 32.2 degC, humidity: 50%, T_wall: 10 degC, p: 0.238 atm, gap: 0.5 cm}
columns:
  x_skin: {decimals: 4}
  x_wall: {decimals: 4}
  diffusivity: {digits: 4}
  flux: {digits: 3}
  flux_thermal: {digits: 3}
  heat: {digits: 3}
