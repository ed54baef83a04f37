# yaml-language-server: $schema=propbook.schema.json
# For your own pair: name it in mixture.yaml, put your data in isobar.csv, and take out what is about ethanol and water.
#   propbook fit fit.yaml -o ethanol-water.yaml
#   propbook build handbook.yaml
kind: book
title: Ethanol and Water
subtitle: Vapor–liquid equilibrium and relative volatility at atmospheric pressure
edition: "1"
paper: a4  # or letter
chapters:
  - title: Ethanol and water
    models: [ethanol-water.yaml]  # this adds the equations, the fit's parameters and deviations, and the checks
    text: method.md
    items:
      - equilibrium.yaml
      - azeotrope.yaml
      - measurements.yaml
      - consistency.yaml
      - activity-models.yaml
      - txy.yaml
      - volatility.yaml
      - activity.yaml
      - xy.yaml
    examples: [barker.md, pxy.yaml]
