kind: model
type: ethane-ethylene
title: Vapor–liquid equilibrium of ethane and ethylene
called: the ethane–ethylene model
version: "1"
source: "[@barclay1982]"
verification: ../verification.yaml
uncertainty:
  - >-
    On the seven measured isotherms, [@barclay1982] give the relative volatility a probable error of 0.4%. Each
    measured pressure has a probable error of 0.0132% plus [= 0.24 kPa], and each liquid mole fraction one of about 0.0005,
    more toward pure ethylene on the two warmest isotherms.
  - >-
    Between the isotherms, allow a further 0.8% in $\alpha$. That bounds the error found when each inner isotherm in
    turn is left out and interpolated from the others. Outside the measured temperatures the model gives nothing.
  - >-
    Two findings suggest more caution at the cold end. An error in the vapor’s compressibility factor moves $\alpha$
    about five times as much there as the paper says. And CoolProp’s mixture model, which is within 1.2% of these
    values on the warmest isotherm, differs by up to 7% on the coldest. This book cannot say which is nearer the truth.

parameters:
  # The other lists of seven belong to these measured temperatures.
  isotherms:
    value: [278.15, 263.15, 248.15, 233.15, 218.15, 203.15, 198.15]
    unit: K
    symbol: T
    description: temperature
    origin: published
    source: Table IV
  p_ethane:
    value: [2.69187, 1.86150, 1.23586, 0.77916, 0.46045, 0.25063, 0.19997]
    unit: MPa
    symbol: p_2
    description: vapor pressure
    origin: published
    source: Table IV
  p_ethylene:
    value: [4.58997, 3.24471, 2.22072, 1.45438, 0.90006, 0.51834, 0.42270]
    unit: MPa
    symbol: p_1
    description: vapor pressure
    origin: published
    source: Table IV
  B:
    value: [-0.0001995128, 0.02999838, 0.05479805, 0.08001992, 0.1084917, 0.1400844, 0.1550662]
    symbol: B
    description: Redlich–Kister constant
    origin: published
    source: Table IV
  C:
    value: [-0.01740632, -0.02662831, -0.03628565, -0.05205210, -0.07357278, -0.1038521, -0.1160000]
    symbol: C
    description: Redlich–Kister constant
    origin: published
    source: Table IV
  D:
    value: [0.004372535, 0.004513233, 0.005796761, 0.009858286, 0.02132498, 0.03000963, 0.03568477]
    symbol: D
    description: Redlich–Kister constant
    origin: published
    source: Table IV

  a_ethane:
    value: [0.6095, 0.6349, 0.6646, 0.6921, 0.7226, 0.7548, 0.7660]
    unit: MPa L2/mol2
    symbol: a_2
    description: attraction constant
    origin: published
    source: Table I
  a_ethylene:
    value: [0.4737, 0.4933, 0.5130, 0.5347, 0.5576, 0.5818, 0.5902]
    unit: MPa L2/mol2
    symbol: a_1
    description: attraction constant
    origin: published
    source: Table I
  delta: {value: 0.0125, symbol: \delta, description: binary interaction constant, origin: published, source: Text}
  omega_b: {value: 0.08664, symbol: \Omega_b, description: covolume factor, origin: published, source: Eq 8}
  Tc_ethane: {value: 305.33 K, symbol: 'T_\text{c}', description: critical temperature, origin: published, source: Text}
  Tc_ethylene: {value: 282.35 K, symbol: 'T_\text{c}', description: critical temperature, origin: published, source: Text}
  pc_ethane: {value: 4.8717 MPa, symbol: 'p_\text{c}', description: critical pressure, origin: published, source: Text}
  pc_ethylene: {value: 5.0419 MPa, symbol: 'p_\text{c}', description: critical pressure, origin: published, source: Text}

  v_star_ethane:
    value: [0.145805, 0.145809, 0.145792, 0.145792, 0.145798, 0.145810, 0.145808]
    unit: L/mol
    symbol: v^*_2
    description: characteristic volume
    origin: fitted
    source: To the pure liquid’s volumes in Table V
  v_star_ethylene:
    value: [0.131826, 0.131603, 0.131321, 0.131006, 0.130995, 0.130990, 0.131002]
    unit: L/mol
    symbol: v^*_1
    description: characteristic volume
    origin: fitted
    source: To the pure liquid’s volumes in Table V
  omega_ethane: {value: 0.0983, symbol: \omega, description: acentric factor, origin: published, source: Text}
  omega_ethylene: {value: 0.0882, symbol: \omega, description: acentric factor, origin: published, source: "Text, corrected"}
  costald_spherical:
    value: [1, -1.52816, 1.43907, -0.81446, 0.190454]
    symbol: e
    first_index: 0
    description: coefficients of $V^{(0)}$, in powers of $(1 - T_\text{r})^{1/3}$
    origin: published
    source: "[@hankinson1979]"
  costald_deviation:
    value: [-0.296123, 0.386914, -0.0427258, -0.0480645]
    symbol: f
    first_index: 0
    description: coefficients of the numerator of $V^{(\delta)}$, in powers of $T_\text{r}$
    origin: published
    source: "[@hankinson1979]"
  costald_pole:
    value: 1.00001
    description: value of $T_\text{r}$ at which the denominator of $V^{(\delta)}$ vanishes
    origin: published
    source: "[@hankinson1979]"

  goodwin_ethane:
    value: [3.4245, 0.5643, -0.11647, 0.53079]
    symbol: c
    description: coefficients of Goodwin’s equation
    origin: published
    source: Eq 12
  goodwin_ethylene:
    value: [3.4172, 0.6557, -0.16647, 0.58704]
    symbol: c
    description: coefficients of Goodwin’s equation
    origin: published
    source: Eq 12
  epsilon_ethane: {value: 1.43, symbol: \epsilon, description: Goodwin exponent, origin: published, source: Eq 12}
  epsilon_ethylene: {value: 1.46, symbol: \epsilon, description: Goodwin exponent, origin: published, source: Eq 12}
  Tb_ethane: {value: 184.563 K, symbol: 'T_\text{b}', description: normal boiling point, origin: published, source: Eq 13}
  Tb_ethylene: {value: 169.389 K, symbol: 'T_\text{b}', description: normal boiling point, origin: published, source: Eq 13}
  p_reference:
    value: 0.101325 MPa
    symbol: p_0
    description: pressure at the normal boiling point
    origin: published
    source: Eq 12

  M_ethane: {value: 30.06904 g/mol, symbol: M, description: molar mass, origin: published, source: "[@chemicals]"}
  M_ethylene: {value: 28.05316 g/mol, symbol: M, description: molar mass, origin: published, source: "[@chemicals]"}

  error_p_ethylene: {value: 0.1%, description: trial error in $p_1$, origin: published, source: Table VI}
  error_z_vapor: {value: 0.6%, description: trial error in $Z$, origin: published, source: Table VI}
  error_p_middle: {value: 0.1%, description: trial error in $p$ at $x = 0.5$, origin: published, source: Table VI}
  probable_error: {value: 0.4%, description: probable error of $\alpha$, origin: published, source: Text}
  interpolation_error:
    value: 0.8%
    description: error of $\alpha$ between isotherms
    origin: estimated
    source: Isotherms left out in turn

parameter_tables:
  pure:
    title: Constants of pure ethylene and ethane
    of: [ethylene, ethane]
    parameters: [M_*, Tc_*, pc_*, Tb_*, omega_*, goodwin_*, epsilon_*]
  pressure:
    title: Constants of the total pressure on each isotherm
    along: isotherms
    parameters: [p_ethylene, p_ethane, B, C, D]
  volume:
    title: Constants of the vapor’s and the liquid’s volume on each isotherm
    along: isotherms
    parameters: [a_ethylene, a_ethane, v_star_ethylene, v_star_ethane]
