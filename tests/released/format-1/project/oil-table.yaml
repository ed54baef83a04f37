kind: table
title: The oil
model: refit.yaml
axes:
  T: {from: 20, to: 80, step: 20, unit: degC}
columns: {mu: {digits: 4}, k: {digits: 3}}
