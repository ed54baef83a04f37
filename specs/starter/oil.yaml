# yaml-language-server: $schema=propbook.schema.json
# A model of your own. The book typesets the formula, and gives no value outside the range.
kind: model
type: formula
title: Viscosity of an example oil
called: the viscosity equation  # in titles and sentences
version: "1"
source: Invented numbers, for illustration only
inputs:
  T: {unit: degC, range: [0, 120], supported: [20, 100]}  # past 'supported', values are marked as extrapolated
parameters: {A: -2.8, B: 850, C: 95}
outputs:
  mu: {unit: mPa s, label: Viscosity, formula: "exp(A + B / (T + C))"}
