# yaml-language-server: $schema=propbook.schema.json
kind: diagram
type: psychrometric
title: Psychrometric chart at sea level
units: {si: si, us: us}  # the US chart has ASHRAE's inch-pound datum for the enthalpy
