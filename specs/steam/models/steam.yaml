kind: model
extends: coolprop:Water
title: Water and steam by IAPWS-95
called: the steam model
version: "1"
verification: ../verification.yaml
uncertainty:
  - >-
    IAPWS-95 is the international standard for water. Its uncertainty depends on the state and on the property, and is
    charted by [@iapws95]; it is largest near the critical point. The model has no ice.
