# yaml-language-server: $schema=propbook.schema.json
kind: chart
type: P-x-y
title: Bubble and dew pressures, from total pressures alone
model: isotherm-313.yaml
fixed: {T: 313.15 K}
