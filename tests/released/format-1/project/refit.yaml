# Written by propbook fit, which replaces this file when it is run again.
kind: model
extends: "oil.yaml"
version: "1 (fit 63d3bb)"
source: "Fit to oil.csv"
fit:
  data: "oil.csv"
  sha256: "63d3bb1265d26db85ba1a9def61bbbd449c677927398fe0d1142e705aa48cbc2"
  points: 4
  rms_before: {"mu": "0.715 %"}
  rms_after: {"mu": "0.567 %"}
parameters:
  A:
    value: -6.03905875285
    standard_error: 0.058
    origin: fitted
    source: "Fit to oil.csv"
  B:
    value: 2913.60364464
    standard_error: 19
    origin: fitted
    source: "Fit to oil.csv"
