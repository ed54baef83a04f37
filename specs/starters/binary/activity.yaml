# yaml-language-server: $schema=propbook.schema.json
kind: chart
type: gamma
title: Activity coefficients
model: ethanol-water.yaml
fixed: {p: 101.3 kPa}
