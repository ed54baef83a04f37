kind: model
type: mixed-solvent
title: Water and organic solvents with sodium nitrate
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
    description: for water, acetone, 2-propanol, methanol and ethanol, as in every list of five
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

  k_water_acetone: {value: 0.2454, description: Wong–Sandler constant, origin: published, source: Table II}
  k_water_propanol: {value: 0.3333, description: Wong–Sandler constant, origin: published, source: Table II}
  k_water_methanol: {value: 0.1088, description: Wong–Sandler constant, origin: published, source: Table II}
  k_water_ethanol: {value: 0.2548, description: Wong–Sandler constant, origin: published, source: Table II}
  k_acetone_propanol: {value: 0.0625, description: Wong–Sandler constant, origin: published, source: Table II}
  k_acetone_methanol: {value: 0.1139, description: Wong–Sandler constant, origin: published, source: Table II}
  k_acetone_ethanol: {value: 0.0310, description: Wong–Sandler constant, origin: published, source: Table II}
  k_propanol_methanol: {value: 0.0239, description: Wong–Sandler constant, origin: published, source: Table II}
  k_propanol_ethanol: {value: -0.0033, description: Wong–Sandler constant, origin: published, source: Table II}
  k_methanol_ethanol: {value: 0.0245, description: Wong–Sandler constant, origin: published, source: Table II}

  g_water_acetone: {value: 4.648 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_water_propanol: {value: 6.768 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_water_methanol: {value: 3.200 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_water_ethanol: {value: 4.682 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_water_salt: {value: -1.7085 kcal/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_acetone_water: {value: 2.095 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_acetone_propanol: {value: 1.756 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_acetone_methanol: {value: 1.427 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_acetone_ethanol: {value: -0.264 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_acetone_salt: {value: -0.325 kcal/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_propanol_water: {value: 0.0464 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_propanol_acetone: {value: -0.0866 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_propanol_methanol: {value: 2.066 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_propanol_ethanol: {value: 0.200 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_propanol_salt: {value: 0.173 kcal/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_methanol_water: {value: -0.8049 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_methanol_acetone: {value: 0.2977 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_methanol_propanol: {value: -1.970 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_methanol_ethanol: {value: -1.010 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_ethanol_water: {value: -0.2050 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_ethanol_acetone: {value: 2.051 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_ethanol_propanol: {value: -0.300 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_ethanol_methanol: {value: 1.093 kJ/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_ethanol_salt: {value: 8.76 kcal/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_salt_water: {value: 2.060 kcal/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_salt_acetone: {value: 2.38 kcal/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_salt_propanol: {value: -0.016 kcal/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}
  g_salt_ethanol: {value: 15.5 kcal/mol, description: NRTL energy, origin: published, source: Table III; unit inferred}

  delta_water_acetone: {value: 0.042, description: dielectric mixing constant, origin: published, source: Table IV}
  delta_water_propanol: {value: -0.151, description: dielectric mixing constant, origin: published, source: Table IV}
  delta_water_methanol: {value: 0.046, description: dielectric mixing constant, origin: published, source: Table IV}
  delta_water_ethanol: {value: -0.038, description: dielectric mixing constant, origin: published, source: Table IV}
  delta_acetone_propanol: {value: 0.000, description: dielectric mixing constant, origin: published, source: Table IV}
  delta_acetone_methanol: {value: -0.041, description: dielectric mixing constant, origin: published, source: Table IV}
  delta_acetone_ethanol: {value: 0.000, description: dielectric mixing constant, origin: published, source: Table IV}
  delta_propanol_methanol: {value: 0.000, description: dielectric mixing constant, origin: published, source: Table IV}
  delta_propanol_ethanol: {value: 0.000, description: dielectric mixing constant, origin: published, source: Table IV}
  delta_methanol_ethanol: {value: -0.014, description: dielectric mixing constant, origin: published, source: Table IV}

  Tc:
    value: [647.286, 508.1, 508.3, 512.64, 513.92]
    unit: K
    description: critical temperature
    origin: published
    source: &pure "[@chemicals]; for water, Stryjek and Vera’s, at second hand"
  pc: {value: [22089.75, 4700, 4764, 8097, 6148], unit: kPa, description: critical pressure, origin: published, source: *pure}
  omega: {value: [0.3438, 0.3071, 0.665, 0.564, 0.645], description: acentric factor, origin: published, source: *pure}
  vc: {value: [55.95, 213, 222, 117, 168], unit: cm3/mol, description: critical volume, origin: published, source: "[@chemicals]"}
  M: {value: [18.015, 58.08, 60.096, 32.042, 46.069], unit: g/mol, description: molar mass, origin: published, source: "[@chemicals]"}
  epsilon_water: &permittivity
    value: [249.21, -0.79069, 7.2997e-4]
    description: relative permittivity, in powers of $T$ in K
    origin: published
    source: "[@crc], through [@chemicals]"
  epsilon_acetone: {<<: *permittivity, value: [88.157, -0.343, 3.8925e-4], description: the same; extrapolated above 323 K}
  epsilon_propanol: {<<: *permittivity, value: [104.16, -0.41011, 4.2049e-4]}
  epsilon_ethanol: {<<: *permittivity, value: [151.45, -0.8702, 1.957e-3, -1.5512e-6]}
  ion_diameter:
    value: [0.204, 0.400]
    unit: nm
    symbol: \sigma
    description: of the sodium and the nitrate ion; the authors’ own are unknown
    origin: estimated
    source: Twice Marcus’s radii, as in the pyEQL library
  ion_polarizability:
    value: [0.000148, 0.0039]
    unit: nm3
    description: of the two ions; the authors’ own are unknown
    origin: estimated
    source: "At second hand: Eur. Phys. J. D 75, 46; doi 10.1039/B304537D"
  M_salt: {value: 84.995 g/mol, description: molar mass of the salt, origin: published, source: "[@chemicals]"}
  v_salt: {value: 37.6 cm3/mol, description: "volume of the salt, taken as the crystal’s", origin: assumed, source: "[@crc], through [@chemicals]"}

  omega_a: {value: 0.457235, symbol: \Omega_a, description: attraction factor, origin: published, source: Text}
  omega_b: {value: 0.077796, symbol: \Omega_b, description: covolume factor, origin: published, source: Text}
  kappa0:
    value: [0.378893, 1.4897153, -0.17131848, 0.0196554]
    symbol: \kappa_0
    description: in powers of the acentric factor
    origin: published
    source: Text
  kappa1_pivot: {value: 0.7, description: '$T_\text{r}$ at which $\kappa_1$ has no effect', origin: published, source: Text}
  nonrandomness: {value: 0.3, description: NRTL factor, origin: published, source: Text}
  closest_approach: {value: 14.9, description: Debye–Hückel constant, origin: published, source: Text}
  coordination: {value: 18, description: ions’ coordination number, origin: published, source: Text}
  well_constant: {value: 2.2789e-11, unit: K m1.5, description: of the ions’ well depth, origin: published, source: Text}
  mathias_modulus: {value: 0.41, description: of the volume correction, origin: published, source: Text}
  critical_packing: {value: 3.946, description: the cubic’s critical volume over $b$, origin: published, source: Text}

  T_supported: {value: [298.15, 400], unit: K, description: range of the comparisons, origin: assumed, source: This book}
  molality_supported: {value: [0, 10], unit: mol/kg, description: range of the comparisons, origin: assumed, source: This book}
  m_with_organics: {value: 0.1 mol/kg, description: most salt that is no estimate, origin: assumed, source: This book}
  T_limits: {value: [273.16, 425], unit: K, description: limits, origin: assumed, source: This book}
  p_limits: {value: [0.0001, 35], unit: MPa, description: limits, origin: assumed, source: This book}
  molality_limits: {value: [0, 27], unit: mol/kg, description: limits, origin: assumed, source: Figure 19}
