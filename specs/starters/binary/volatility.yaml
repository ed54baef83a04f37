# yaml-language-server: $schema=propbook.schema.json
kind: chart
type: alpha
title: Relative volatility of ethanol
model: ethanol-water.yaml
fixed: {p: 101.3 kPa}
vertical: {scale: log, band: true}
