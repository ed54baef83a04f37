# yaml-language-server: $schema=propbook.schema.json
kind: chart
type: x-y
title: Vapor against liquid composition
model: ethanol-water.yaml
fixed: {p: 101.3 kPa}
