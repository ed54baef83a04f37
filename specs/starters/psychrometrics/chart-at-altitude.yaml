# yaml-language-server: $schema=propbook.schema.json
kind: diagram
type: psychrometric
title: Psychrometric chart at altitude
units: {si: si, us: us}
fixed: {altitude: {si: 1500 m, us: 5000 ft}}  # or p
