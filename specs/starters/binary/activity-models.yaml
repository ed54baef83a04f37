# yaml-language-server: $schema=propbook.schema.json
kind: activity-models
title: Six activity models fitted to the same measurements
fit: fit.yaml
models:  # without this list, all but UNIQUAC, which needs the sizes of the molecules
  - nrtl
  - wilson
  - {activity: uniquac, parameters: {r1: 2.1055, r2: 0.92, q1: 1.972, q2: 1.4}}
  - margules
  - van-laar
  - redlich-kister
notes: ["The sizes $r$ and $q$ are those of a worked example by Gmehling et al., as quoted in the library thermo."]
