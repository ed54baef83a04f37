kind: model
type: water-oxygen
title: Diffusion of water vapor in oxygen
called: the diffusion model
version: "1"
source: "[@peterson1965], Appendices A and B"
verification: ../verification-diffusion.yaml
uncertainty:
  - >-
    [@peterson1965] say that the measurements known to them lie within 7% of $D$. From the printed constants, $D$ comes
    out 0.8% below their Table II at every temperature, for no reason that we could find. The other two diffusivities are
    the report’s rejected rivals, and are not for design.
parameters:
  sigma: {value: 0.3907 nm, symbol: \sigma, description: collision diameter of the pair, origin: published, source: Appendix A}
  epsilon: {value: 19.6 K, symbol: \epsilon/k, description: well depth of the pair, origin: published, source: Appendix A}
  chapman_enskog:
    value: 0.001858
    description: "factor of Chapman and Enskog’s equation, for cm²/s, atm and Å"
    origin: published
    source: Eq A2
  gilliland:
    value: 0.0043
    description: "factor of Gilliland’s equation, for cm²/s, atm and cm³/mol"
    origin: published
    source: Eq A1
  M_water: {value: 18.016 g/mol, symbol: M, description: molar mass, origin: recalled, source: The report rounds it to 18}
  M_oxygen: {value: 32 g/mol, symbol: M, description: molar mass, origin: recalled, source: Not printed}
  sigma_water: {value: 0.265 nm, symbol: \sigma, description: collision diameter, origin: published, source: Table I}
  sigma_oxygen: {value: 0.3433 nm, symbol: \sigma, description: collision diameter, origin: published, source: Table I}
  epsilon_water: {value: 380 K, symbol: '\epsilon/k', description: well depth, origin: published, source: Table I}
  epsilon_oxygen: {value: 113.0 K, symbol: '\epsilon/k', description: well depth, origin: published, source: Table I}
  V_water:
    value: 18.80 cm3/mol
    symbol: V
    description: liquid’s volume at its boiling point
    origin: derived
    source: "[@coolprop]"
  V_oxygen:
    value: 28.04 cm3/mol
    symbol: V
    description: liquid’s volume at its boiling point
    origin: derived
    source: "[@coolprop]"
  d_water: {value: 0.391 nm, symbol: d, description: hard-sphere diameter, origin: published, source: Appendix B}
  d_oxygen: {value: 0.441 nm, symbol: d, description: hard-sphere diameter, origin: published, source: Appendix B}
  T_supported:
    value: [0, 60]
    unit: degC
    symbol: T
    description: [start of the report’s table, end of the report’s table]
    origin: published
    source: Table II
  T_limits:
    value: [250, 400]
    unit: K
    symbol: T
    description: [lowest temperature, highest temperature]
    origin: assumed
    source: This book
  T_wet_limits:
    value: [0, 100]
    unit: degC
    symbol: T
    description: [lowest temperature of liquid, highest temperature of liquid]
    origin: assumed
    source: This book
  p_limits:
    value: [5, 200]
    unit: kPa
    symbol: p
    description: [lowest pressure, highest pressure]
    origin: assumed
    source: This book
  gap_limits:
    value: [0.01, 10]
    unit: cm
    symbol: \delta
    description: [narrowest gap, widest gap]
    origin: assumed
    source: This book
  L_limits:
    value: [0.001, 100]
    unit: cm
    symbol: L
    description: [thinnest bed or wick, thickest bed or wick]
    origin: assumed
    source: This book
parameter_tables:
  gases:
    title: Constants of water and oxygen
    of: [water, oxygen]
    parameters: [M_*, sigma_*, epsilon_*, V_*, d_*]
