kind: model
extends: ../refit/mixed-solvent-refit.yaml
title: Mixed solvents, salt refitted
called: the refitted model
version: "1"
verification: ../refit/verification.yaml
uncertainty:
  - >-
    This second model differs from the report’s in two parameters of the salt, and without salt gives the same numbers.
    It is no better as a whole. On data left out of its fit it is closer on average in pressure over salted aqueous acetone,
    no closer in the vapor’s composition, and further off for warm brine and for three solvents with salt. Single
    pressures still err by up to 14%. Use it only for water and acetone with 0.5 to 1 mol/kg of salt.
