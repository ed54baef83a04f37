# yaml-language-server: $schema=propbook.schema.json
# Measurements that were no part of the fit. The tolerances only guard against a change.
kind: verification
checks:
  - {title: Boiling temperature, source: "[@rieder1949]", role: predicted, file: rieder.csv,
     inputs: {p: p, x: x}, outputs: {T: T}, mean: true, tolerance: 0.3 K,
     disagreement: "The two laboratories differ: the older one found higher temperatures, and vapors poorer in ethanol."}
  - {title: Vapor composition, source: "[@rieder1949]", role: predicted, file: rieder.csv,
     inputs: {p: p, x: x}, outputs: {y: y}, mean: true, tolerance: 0.01, disagreement: As for the boiling temperature.}
