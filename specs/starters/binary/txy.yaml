# yaml-language-server: $schema=propbook.schema.json
kind: chart
type: T-x-y
title: Bubble and dew temperatures
model: ethanol-water.yaml
fixed: {p: 101.3 kPa}
vertical: {unit: degC}
