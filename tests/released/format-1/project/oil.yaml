kind: model
type: formula
title: An invented oil
version: "1"
source: Invented
inputs:
  T: {unit: K, range: [280, 400]}
parameters: {A: -6, B: 2900}
outputs:
  mu: {unit: centipoise, label: Viscosity, formula: "exp(A + B / T)"}
  k: {unit: W/(m K), label: Conductivity, formula: "0.17 - 0.0001 * T"}
