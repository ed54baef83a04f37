kind: model
type: mixed-solvent
title: Water and organic solvents with sodium nitrate
called: the mixed-solvent model
version: "1"
source: "[@watts2002], with its misprints corrected"
verification: ../verification.yaml
uncertainty:
  - >-
    [@watts2002] give mean errors of 1.5 to 3.5% in pressure and 0.015 to 0.022 in vapor mole fraction for the
    salt-free binaries, mostly against data that the report does not print. On the measurements that it does print,
    this model’s mean error in pressure is 0.5 to 7% by system. Single points are worse: up to 17% of the measured
    value, where acetone is dilute.
  - >-
    With an organic solvent, salt above 0.1 mol/kg makes every value an estimate. At 0.5 to 1 mol/kg the measured
    pressure over aqueous acetone rises by 1 to 4%, while the model’s falls by 3 to 8%. Methanol with salt has no
    parameters and gets no value. Those for ethanol with salt are untested.
  - >-
    The activity of water in the brine is within 1% of [@steiger2008] at [= 25 degC], to 10 mol/kg. It drifts as the brine
    warms, and is about 3% high at [= 100 degC] and 10 mol/kg. The model has no solid salt, so it does not say where a
    solution is supersaturated.

# A list of five is for water, acetone, 2-propanol, methanol and ethanol. A list of two is for Na+ and NO3-.
parameters:
  kappa1:
    value: [-0.06635, -0.00888, 0.23264, -0.16816, -0.03374]
    symbol: \kappa_1
    description: Stryjek–Vera constant
    origin: published
    source: Table I
  c0:
    value: [-4.884, -0.6874, -1.538, -6.5, -3.117]
    unit: cm3/mol
    symbol: c_0
    description: volume shift
    origin: published
    source: Table I; unit inferred, and acetone’s exponent corrected
  c1:
    value: [551.8, -2405, -165.3, 0, 0]
    unit: cm3 K/mol
    symbol: c_1
    description: volume shift
    origin: published
    source: Table I; unit inferred

  k_water_acetone: &k
    value: 0.2454
    symbol: k_{ij}
    description: Wong–Sandler constant
    origin: published
    source: Table II
  k_water_propanol: {<<: *k, value: 0.3333}
  k_water_methanol: {<<: *k, value: 0.1088}
  k_water_ethanol: {<<: *k, value: 0.2548}
  k_acetone_propanol: {<<: *k, value: 0.0625}
  k_acetone_methanol: {<<: *k, value: 0.1139}
  k_acetone_ethanol: {<<: *k, value: 0.0310}
  k_propanol_methanol: {<<: *k, value: 0.0239}
  k_propanol_ethanol: {<<: *k, value: -0.0033}
  k_methanol_ethanol: {<<: *k, value: 0.0245}

  g_water_acetone: &g
    value: 4.648 kJ/mol
    symbol: g_{ij}
    description: NRTL energy
    origin: published
    source: Table III; unit inferred
  g_water_propanol: {<<: *g, value: 6.768 kJ/mol}
  g_water_methanol: {<<: *g, value: 3.200 kJ/mol}
  g_water_ethanol: {<<: *g, value: 4.682 kJ/mol}
  g_water_salt: {<<: *g, value: -1.7085 kcal/mol, symbol: 'g_{i,\text{salt}}'}
  g_acetone_water: {<<: *g, value: 2.095 kJ/mol}
  g_acetone_propanol: {<<: *g, value: 1.756 kJ/mol}
  g_acetone_methanol: {<<: *g, value: 1.427 kJ/mol}
  g_acetone_ethanol: {<<: *g, value: -0.264 kJ/mol}
  g_acetone_salt: {<<: *g, value: -0.325 kcal/mol, symbol: 'g_{i,\text{salt}}'}
  g_propanol_water: {<<: *g, value: 0.0464 kJ/mol}
  g_propanol_acetone: {<<: *g, value: -0.0866 kJ/mol}
  g_propanol_methanol: {<<: *g, value: 2.066 kJ/mol}
  g_propanol_ethanol: {<<: *g, value: 0.200 kJ/mol}
  g_propanol_salt: {<<: *g, value: 0.173 kcal/mol, symbol: 'g_{i,\text{salt}}'}
  g_methanol_water: {<<: *g, value: -0.8049 kJ/mol}
  g_methanol_acetone: {<<: *g, value: 0.2977 kJ/mol}
  g_methanol_propanol: {<<: *g, value: -1.970 kJ/mol}
  g_methanol_ethanol: {<<: *g, value: -1.010 kJ/mol}
  g_ethanol_water: {<<: *g, value: -0.2050 kJ/mol}
  g_ethanol_acetone: {<<: *g, value: 2.051 kJ/mol}
  g_ethanol_propanol: {<<: *g, value: -0.300 kJ/mol}
  g_ethanol_methanol: {<<: *g, value: 1.093 kJ/mol}
  g_ethanol_salt: {<<: *g, value: 8.76 kcal/mol, symbol: 'g_{i,\text{salt}}'}
  g_salt_water: {<<: *g, value: 2.060 kcal/mol, symbol: 'g_{\text{salt},i}'}
  g_salt_acetone: {<<: *g, value: 2.38 kcal/mol, symbol: 'g_{\text{salt},i}'}
  g_salt_propanol: {<<: *g, value: -0.016 kcal/mol, symbol: 'g_{\text{salt},i}'}
  g_salt_ethanol: {<<: *g, value: 15.5 kcal/mol, symbol: 'g_{\text{salt},i}'}

  delta_water_acetone: &delta
    value: 0.042
    symbol: \delta_{ij}
    description: dielectric mixing constant
    origin: published
    source: Table IV
  delta_water_propanol: {<<: *delta, value: -0.151}
  delta_water_methanol: {<<: *delta, value: 0.046}
  delta_water_ethanol: {<<: *delta, value: -0.038}
  delta_acetone_propanol: {<<: *delta, value: 0.000}
  delta_acetone_methanol: {<<: *delta, value: -0.041}
  delta_acetone_ethanol: {<<: *delta, value: 0.000}
  delta_propanol_methanol: {<<: *delta, value: 0.000}
  delta_propanol_ethanol: {<<: *delta, value: 0.000}
  delta_methanol_ethanol: {<<: *delta, value: -0.014}

  Tc:
    value: [647.286, 508.1, 508.3, 512.64, 513.92]
    unit: K
    symbol: 'T_\text{c}'
    description: critical temperature
    origin: published
    source: &pure "[@chemicals]; for water, Stryjek and Vera’s, at second hand"
  pc:
    value: [22089.75, 4700, 4764, 8097, 6148]
    unit: kPa
    symbol: 'p_\text{c}'
    description: critical pressure
    origin: published
    source: *pure
  omega:
    value: [0.3438, 0.3071, 0.665, 0.564, 0.645]
    symbol: \omega
    description: acentric factor
    origin: published
    source: *pure
  vc:
    value: [55.95, 213, 222, 117, 168]
    unit: cm3/mol
    symbol: 'v_\text{c}'
    description: critical volume
    origin: published
    source: "[@chemicals]"
  M:
    value: [18.015, 58.08, 60.096, 32.042, 46.069]
    unit: g/mol
    symbol: M
    description: molar mass
    origin: published
    source: "[@chemicals]"
  epsilon_water: &permittivity
    value: [249.21, -0.79069, 7.2997e-4]
    symbol: \epsilon
    first_index: 0
    description: coefficients of the relative permittivity
    origin: published
    source: "[@crc], through [@chemicals]"
  epsilon_acetone:
    <<: *permittivity
    value: [88.157, -0.343, 3.8925e-4]
    source: "[@crc], through [@chemicals]; extrapolated above 323 K"
  epsilon_propanol: {<<: *permittivity, value: [104.16, -0.41011, 4.2049e-4]}
  epsilon_ethanol: {<<: *permittivity, value: [151.45, -0.8702, 1.957e-3, -1.5512e-6]}
  ion_diameter:
    value: [0.204, 0.400]
    unit: nm
    symbol: \sigma
    description: diameter
    origin: estimated
    source: Twice Marcus’s radii, as in the pyEQL library
  ion_polarizability:
    value: [0.000148, 0.0039]
    unit: nm3
    symbol: \alpha
    description: polarizability
    origin: estimated
    source: "At second hand: Eur. Phys. J. D 75, 46; doi 10.1039/B304537D"
  M_salt:
    value: 84.995 g/mol
    symbol: 'M_\text{salt}'
    description: molar mass of the salt
    origin: published
    source: "[@chemicals]"
  v_salt:
    value: 37.6 cm3/mol
    symbol: 'v_\text{salt}'
    description: "volume of the salt, taken as the crystal’s"
    origin: assumed
    source: "[@crc], through [@chemicals]"

  omega_a: {value: 0.457235, symbol: \Omega_a, description: attraction factor, origin: published, source: Text}
  omega_b: {value: 0.077796, symbol: \Omega_b, description: covolume factor, origin: published, source: Text}
  kappa0:
    value: [0.378893, 1.4897153, -0.17131848, 0.0196554]
    symbol: \kappa_0
    first_index: 0
    description: coefficients of $\kappa_0$, in powers of the acentric factor
    origin: published
    source: Text
  kappa1_pivot:
    value: 0.7
    description: 'value of $T_\text{r}$ at which $\kappa_1$ has no effect'
    origin: published
    source: Text
  nonrandomness: {value: 0.3, description: nonrandomness factor of NRTL, origin: published, source: Text}
  closest_approach: {value: 14.9, description: closest approach in the Debye–Hückel term, origin: published, source: Text}
  coordination: {value: 18, description: ions’ coordination number, origin: published, source: Text}
  well_constant:
    value: 2.2789e-11
    unit: K m1.5
    description: constant of the ions’ well depth
    origin: published
    source: Text
  mathias_modulus: {value: 0.41, description: constant of the volume correction, origin: published, source: Text}
  critical_packing: {value: 3.946, description: the cubic’s critical volume over $b$, origin: published, source: Text}

  T_supported:
    value: [298.15, 400]
    unit: K
    symbol: T
    description: [lowest temperature compared, highest temperature compared]
    origin: assumed
    source: This book
  molality_supported:
    value: [0, 10]
    unit: mol/kg
    symbol: m
    description: [lowest molality compared, highest molality compared]
    origin: assumed
    source: This book
  m_with_organics:
    value: 0.1 mol/kg
    symbol: m
    description: most salt beside an organic solvent that is no estimate
    origin: assumed
    source: This book
  T_limits:
    value: [273.16, 425]
    unit: K
    symbol: T
    description: [lowest temperature, highest temperature]
    origin: assumed
    source: This book
  p_limits:
    value: [0.0001, 35]
    unit: MPa
    symbol: p
    description: [lowest pressure, highest pressure]
    origin: assumed
    source: This book
  molality_limits:
    value: [0, 27]
    unit: mol/kg
    symbol: m
    description: [lowest molality, highest molality]
    origin: assumed
    source: Figure 19

parameter_tables:
  solvents:
    title: Constants of the pure solvents
    heading: Solvent
    of: &solvents {water: water, acetone: acetone, propanol: 2-propanol, methanol: methanol, ethanol: ethanol}
    parameters: [M, Tc, pc, vc, omega, kappa1, c0, c1]
  wong-sandler:
    title: Wong–Sandler constants of the pairs of solvents
    of: *solvents
    parameters: k_*_*
    notes: $k_{ji} = k_{ij}$.
  nrtl:
    title: NRTL energies of the pairs of solvents
    of: *solvents
    parameters: g_*_*
    notes: Solvent $i$ is that of the row, and $j$ that of the column.
  nrtl-salt:
    title: NRTL energies of each solvent with the salt
    heading: Solvent $i$
    of: &with_salt {water: water, acetone: acetone, propanol: 2-propanol, ethanol: ethanol}
    parameters: [g_*_salt, g_salt_*]
  permittivity:
    title: Relative permittivities of the solvents
    heading: Solvent
    of: *with_salt
    parameters: epsilon_*
    notes: A coefficient’s subscript is the power of $T$/K that it multiplies.
  dielectric:
    title: Dielectric mixing constants of the pairs of solvents
    of: *solvents
    parameters: delta_*_*
    notes: $\delta_{ji} = \delta_{ij}$.
  ions:
    title: Constants of the ions
    of: [sodium, nitrate]
    parameters: [ion_diameter, ion_polarizability]
    notes: The values that the report’s authors used are unknown.
