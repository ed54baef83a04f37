kind: table
title: Vapor pressure of sodium nitrate brine
index: {substances: [Sodium nitrate brine], properties: [vapor pressure]}
model: mixed-solvent
axes:
  T: {from: 300, to: 400, step: 5, unit: K}
  molality: {values: [0, 0.5, 1, 2, 3, 4, 6, 8, 10], unit: mol/kg}
columns:
  p: {unit: kPa, digits: 4}
layout: matrix
