kind: model
type: cooled-wick
title: Condensation within a cooled wick
called: the wick model
version: "1"
source: "[@peterson1965], Appendix E, solved for this book"
uncertainty:
  - >-
    Every value is an estimate, with no stated error. The report has no data for a wick, so the porosity and the surface
    here are illustrative. Lype’s expression makes the condensation coefficient about 0.0001, where the report’s own text
    suggests 0.1. Behind a gap this matters much less, since the gap then limits the flux. The numerical solution agrees
    with the equation’s first integral to one part in a million.
shares:
  water-oxygen: [sigma, epsilon, chapman_enskog, M_water, M_oxygen, T_supported, T_wet_limits, p_limits, gap_limits,
    L_limits]
parameters:
  porosity: {value: 0.8, symbol: \phi, description: share of the volume that is pores, origin: assumed, source: Illustrative}
  area: {value: 100, unit: 1/cm, symbol: S, description: cold surface per volume, origin: assumed, source: Illustrative}
