kind: model
type: desiccant-bed
title: Water vapor into a bed of silica gel
called: the bed model
version: "1"
source: "[@peterson1965], Appendices C and D"
verification: ../verification-bed.yaml
uncertainty:
  - >-
    The series are summed to rounding, but the physics is a first approximation that no measurement tests. The pores get
    the greatest diffusivity that they can have, the bed stays at one temperature, and its load is taken in proportion to
    the humidity from one known point. The report’s flux has a factor $1/(1-x)$ that its load lacks, so at 50% humidity
    the integral of the flux exceeds the load by 11%.
shares:
  water-oxygen: [sigma, epsilon, chapman_enskog, M_water, M_oxygen, T_supported, T_wet_limits, p_limits, L_limits]
parameters:
  density: {value: 0.70 g/cm3, description: bulk density of the gel, origin: published, source: Example}
  porosity: {value: 0.5, symbol: \phi, description: share of the volume that is pores, origin: published, source: Example}
  load: {value: 0.20, description: water held per mass of dry gel, origin: published, source: Example}
  load_humidity:
    value: 0.5
    symbol: h
    description: humidity at which the gel holds that load
    origin: published
    source: Example
