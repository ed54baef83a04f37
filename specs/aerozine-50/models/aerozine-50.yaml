kind: model
type: aerozine-50
title: Aerozine-50, equal weights of hydrazine and UDMH
called: the Aerozine-50 model
version: "1"
source: equations of [@copeland1967], corrected; constants as the model lists them
reference_state: each ideal gas has $h = 0$ at 298.15 K (77 °F); entropy is absolute, and includes mixing
verification: ../verification.yaml
uncertainty:
  - >-
    The report’s second phase was to measure what the model needs, and we have not seen its results. No measured
    compositions of coexisting liquid and vapor, no heats of mixing and no heat capacities of the solids stand behind the
    constants. So every state with more than one phase is an estimate, the frozen ones included.
  - >-
    Data support the liquid from its freezing point to 345 K (161 °F). There its density agrees with them within 1%,
    as does its heat capacity up to [= 120 degF], where the measurements of that end. Its bubble pressure agrees within 5%
    from [= 98 degF] up. Colder, the published pressures are higher
    than ours, by half at the freezing point; the verification says why we doubt them. The freezing point itself is
    reported anywhere from [= 17.6 degF] to [= 22 degF].
  - >-
    From there to 450 K (350 °F) the liquid is extrapolated. Pressures are then good to about 15%, and the density is 3% low at
    [= 297 degF]. The method cannot reach the critical region, so there is no liquid above that limit, and the dome stays open.
    Liquid and solids are taken as incompressible.
  - >-
    The vapor is a nearly ideal gas with no measured volumes to check it. It goes on to 650 K (710 °F), at pressures up to
    [= 124 psia]. Both constituents decompose when hot, and sooner on some metals; the model ignores that.
  - >-
    The heat of mixing, [= 3.3 Btu/lb] at room temperature, is poorly known: other forms that fit the same data give
    [= 1.5 Btu/lb] to [= 9.5 Btu/lb]. An error of 15% in the solids’ heat capacities moves the coldest enthalpy by
    [= 7 Btu/lb]. Real fuel also holds water and other impurities, and can stay liquid below its freezing point.

parameters:
  w_udmh: {value: 0.5, symbol: w, description: weight fraction of UDMH, origin: published, source: "[@copeland1967]"}
  T0:
    value: 298.15
    unit: K
    symbol: T_0
    description: temperature of the anchors
    origin: published
    source: "[@copeland1967]"
  p0: {value: 1, unit: atm, symbol: p_0, description: standard pressure, origin: published, source: "[@copeland1967]"}
  M_hydrazine: {value: 32.0452, unit: g/mol, symbol: M, description: molar mass, origin: published, source: "[@cea]"}
  M_udmh: {value: 60.0983, unit: g/mol, symbol: M, description: molar mass, origin: published, source: "[@cea]"}
  Tc_hydrazine:
    value: 653.15
    unit: K
    symbol: 'T_\text{c}'
    description: critical temperature
    origin: published
    source: "[@chemicals]"
  Tc_udmh:
    value: 523.15
    unit: K
    symbol: 'T_\text{c}'
    description: critical temperature
    origin: published
    source: "[@aerojet1974]"
  pc_hydrazine:
    value: 14.7
    unit: MPa
    symbol: 'p_\text{c}'
    description: critical pressure
    origin: published
    source: "[@chemicals]"
  pc_udmh:
    value: 5.431
    unit: MPa
    symbol: 'p_\text{c}'
    description: critical pressure
    origin: published
    source: "[@arnold]"
  omega_hydrazine: {value: 0.316, symbol: \omega, description: acentric factor, origin: published, source: "[@arnold]"}
  omega_udmh: {value: 0.343, symbol: \omega, description: acentric factor, origin: published, source: "[@arnold]"}
  omega_b: {value: 0.0865, symbol: \Omega_b, description: covolume factor, origin: published, source: Eq 5.2}
  wilson:
    value: [4.934, 1.57, 1.62]
    symbol: k
    first_index: 0
    description: constants of Wilson’s form of the vapor’s equation
    origin: published
    source: Eq 5.4
  s_gas_hydrazine:
    value: 56.97
    unit: cal/(mol K)
    symbol: s_0
    description: ideal gas’s entropy at $T_0$ and $p_0$
    origin: published
    source: "[@copeland1967]"
  s_gas_udmh:
    value: 72.82
    unit: cal/(mol K)
    symbol: s_0
    description: ideal gas’s entropy at $T_0$ and $p_0$
    origin: published
    source: "[@copeland1967]"
  cp_gas_hydrazine:
    value: [3.83472149, -6.49129555e-4, 3.76848463e-5, -5.00709182e-8, 2.03362064e-11]
    symbol: 'c_\text{gas}'
    first_index: 0
    description: "ideal gas’s $c_p/R$, in powers of $T$/K"
    origin: published
    source: "[@cea]"
  cp_gas_udmh:
    value: [3.94023, 9.98707e-3, 7.64003e-5, -1.23994e-7, 5.90936e-11]
    symbol: 'c_\text{gas}'
    first_index: 0
    description: "ideal gas’s $c_p/R$, in powers of $T$/K"
    origin: derived
    source: From the molecule’s frequencies and rotation barriers
  p_sat_hydrazine:
    value: 1913
    unit: Pa
    symbol: 'p_\text{sat}'
    description: vapor pressure at $T_0$
    origin: derived
    source: "Antoine constants in [@chemicals]"
  p_sat_udmh:
    value: 20970
    unit: Pa
    symbol: 'p_\text{sat}'
    description: vapor pressure at $T_0$
    origin: derived
    source: "Antoine constants in [@chemicals]"
  h_vaporization_hydrazine:
    value: 10700
    unit: cal/mol
    symbol: '\Delta h_\text{vap}'
    description: heat of vaporization at $T_0$
    origin: published
    source: "[@copeland1967]"
  h_vaporization_udmh:
    value: 8366
    unit: cal/mol
    symbol: '\Delta h_\text{vap}'
    description: heat of vaporization at $T_0$
    origin: published
    source: "[@copeland1967]"
  cp_liquid_hydrazine:
    value: [79.815, 0.050929, 4.3379e-5]
    unit: J/(mol K)
    symbol: 'c_\text{liquid}'
    first_index: 0
    description: "liquid’s $c_p$, in powers of $T$/K"
    origin: published
    source: "Perry’s table in [@chemicals]"
  cp_liquid_udmh:
    value: [113.3, 0.1704, 0]
    unit: J/(mol K)
    symbol: 'c_\text{liquid}'
    first_index: 0
    description: "liquid’s $c_p$, in powers of $T$/K"
    origin: derived
    source: A line through two published values
  density_A_hydrazine:
    value: 1051.6
    unit: mol/m3
    symbol: a
    description: factor of the liquid’s density
    origin: published
    source: "Perry’s table in [@chemicals]"
  density_A_udmh:
    value: 1139.1
    unit: mol/m3
    symbol: a
    description: factor of the liquid’s density
    origin: fitted
    source: "To [@arnold]"
  density_B_hydrazine:
    value: 0.16613
    symbol: b
    description: base of the liquid’s density
    origin: published
    source: "Perry’s table in [@chemicals]"
  density_B_udmh:
    value: 0.25479
    symbol: b
    description: base of the liquid’s density
    origin: fitted
    source: "To [@arnold]"
  density_n_hydrazine:
    value: 0.1898
    symbol: n
    description: exponent of the liquid’s density
    origin: published
    source: "Perry’s table in [@chemicals]"
  density_n_udmh:
    value: 0.285714286
    symbol: n
    description: exponent of the liquid’s density
    origin: assumed
    source: Rackett’s exponent
  Tm_hydrazine:
    value: 274.69
    unit: K
    symbol: 'T_\text{m}'
    description: melting point
    origin: published
    source: "[@chemicals]"
  Tm_udmh:
    value: 215.95
    unit: K
    symbol: 'T_\text{m}'
    description: melting point
    origin: published
    source: "[@chemicals]"
  h_fusion_hydrazine:
    value: 12656.6
    unit: J/mol
    symbol: '\Delta h_\text{fus}'
    description: heat of fusion
    origin: published
    source: "[@copeland1967]"
  h_fusion_udmh:
    value: 10070
    unit: J/mol
    symbol: '\Delta h_\text{fus}'
    description: heat of fusion
    origin: published
    source: "[@chemicals]"
  cp_solid_hydrazine:
    value: [27.6, 0.114]
    unit: J/(mol K)
    symbol: 'c_\text{solid}'
    first_index: 0
    description: "solid’s $c_p$, in powers of $T$/K"
    origin: estimated
    source: A Debye and Einstein model; allow 15%
  cp_solid_udmh:
    value: [35.7, 0.227]
    unit: J/(mol K)
    symbol: 'c_\text{solid}'
    first_index: 0
    description: "solid’s $c_p$, in powers of $T$/K"
    origin: estimated
    source: A Debye and Einstein model; allow 15%
  density_solid_hydrazine:
    value: 1146
    unit: kg/m3
    symbol: '\rho_\text{s}'
    description: solid’s density
    origin: published
    source: "[@chemicals]"
  density_solid_udmh:
    value: 970
    unit: kg/m3
    symbol: '\rho_\text{s}'
    description: solid’s density
    origin: estimated
    source: "1.12 times the liquid’s, by a recalled rule"
  B0:
    value: 1.796
    symbol: B_0
    description: constant of the excess Gibbs energy
    origin: fitted
    source: To five properties of the mixture
  B1:
    value: 0.567
    symbol: B_1
    description: constant of the excess Gibbs energy
    origin: fitted
    source: To five properties of the mixture
  B2:
    value: -3.478
    symbol: B_2
    description: constant of the excess Gibbs energy
    origin: fitted
    source: To five properties of the mixture
  C:
    value: 0.247
    symbol: C
    description: constant of the excess Gibbs energy
    origin: fitted
    source: To five properties of the mixture
  excess_volume:
    value: -3.87e-6
    unit: m3/mol
    symbol: 'v_\text{E}'
    description: excess volume coefficient
    origin: fitted
    source: To the density at $T_0$
  T_limits:
    value: [180, 345, 450, 650]
    unit: K
    symbol: T
    description: [coldest state, hottest liquid that data support, hottest liquid, hottest vapor]
    origin: assumed
    source: See the model’s range
  p_limits:
    value: [1e-6, 1e7]
    unit: Pa
    symbol: p
    description: [lowest pressure, highest pressure]
    origin: assumed
    source: See the model’s range

parameter_tables:
  pure:
    title: Constants of pure hydrazine and UDMH
    of: &constituents {hydrazine: hydrazine, udmh: UDMH}
    parameters: [M_*, Tc_*, pc_*, omega_*, s_gas_*, p_sat_*, h_vaporization_*, density_A_*, density_B_*, density_n_*, Tm_*,
      h_fusion_*, density_solid_*]
  heat-capacity:
    title: Coefficients of the heat capacities of hydrazine and UDMH
    of: *constituents
    parameters: [cp_gas_*, cp_liquid_*, cp_solid_*]
    notes: The number in a coefficient’s subscript is the power of $T$/K that it multiplies.
