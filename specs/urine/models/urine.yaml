kind: model
type: urine
title: An estimate for concentrated human urine
called: the urine model
version: "1"
source: our own estimate from urea and salt solutions, with water by [@iapws95]
verification: ../verification.yaml
uncertainty:
  - >-
    This model describes a mixture like urine. It has never been compared with a measurement on concentrated urine. It
    is meant for fresh, untreated urine from [= 70 degF] to [= 140 degF], up to $w = 0.6$: it knows nothing of acid
    pretreatment, of urea that has turned to ammonia, or of ammonia in the vapor.
  - >-
    The uncertainties printed with each table are a judgement, not confidence intervals. They come chiefly from changing
    the osmoles per gram of solutes by 20%. The heat of solution is
    nowhere larger than its own uncertainty, and leaves out the heat of mixing of urea with salt.
  - >-
    Beyond that range, to [= 40 degF] and [= 160 degF] and to $w = 0.9$, values are marked as extrapolated. Above
    $w = 0.6$ they only illustrate: the pressure may be off by 30% or more, and the heats by more than [= 100 Btu/lb].

parameters:
  urea:
    value: 6.64 mol/kg
    symbol: 'n_\text{urea}'
    description: urea per mass of solutes
    origin: derived
    source: Midpoints of ranges quoted second-hand
  salts:
    value: 4.45 mol/kg
    symbol: 'n_\text{salts}'
    description: salts per mass of solutes, as NaCl
    origin: fitted
    source: To [@phreeqc] for the salts of those ranges
  other:
    value: 1.92 mol/kg
    symbol: 'n_\text{other}'
    description: creatinine and an unknown rest, per mass of solutes
    origin: assumed
    source: Tuned to 1000 mOsm in 59 g

  T_reference:
    value: 298.15 K
    symbol: 'T_\text{r}'
    description: reference temperature of the fits
    origin: assumed
    source: Convention
  urea_fit:
    value: [-0.01528, 3.002, 2.846, -1.322]
    symbol: u
    description: constants of urea’s term, with $u_1$ per K
    origin: fitted
    source: To 39 isopiestic points of Scatchard (1938) and Platford (1973), at 0 and 25 °C
  urea_solubility:
    value: [-1.335, -1402]
    symbol: s
    description: constants of urea’s solubility, with $s_2$ in K
    origin: fitted
    source: Through two solubilities from weak sources
  salt_fit:
    value: [0.032, 6.85, 0.018]
    symbol: c
    description: constants of the salts’ molality and solubility, in mol/kg and K
    origin: fitted
    source: To [@phreeqc], with precipitation
  debye_huckel:
    value: [0.37654, 5.0565e-4, 3.2543e-6]
    symbol: A_\phi
    first_index: 0
    description: Debye–Hückel slope, in powers of the temperature in °C
    origin: fitted
    source: To water’s density and permittivity
  pitzer_b_alpha:
    value: [1.2, 2]
    symbol: [b, \alpha]
    description: Pitzer’s constants
    origin: published
    source: "[@phreeqc]"
  pitzer_beta0:
    value: [7.534e-2, 9598.4, 35.48, -5.8731e-2, 1.798e-5, -5e5]
    symbol: \beta_0
    description: coefficient
    origin: published
    source: "[@phreeqc]"
  pitzer_beta1:
    value: [0.2769, 1.377e4, 46.8, -6.9512e-2, 2e-5, -7.4823e5]
    symbol: \beta_1
    description: coefficient
    origin: published
    source: "[@phreeqc]"
  pitzer_c:
    value: [1.48e-3, -120.5, -0.2081, 0, 1.166e-7, 11121]
    symbol: C
    description: coefficient
    origin: published
    source: "[@phreeqc]"
  M_urea:
    value: 60.05526 g/mol
    symbol: 'M_\text{urea}'
    description: molar mass of urea
    origin: published
    source: "[@chemicals]"
  M_nacl:
    value: 58.44277 g/mol
    symbol: 'M_\text{NaCl}'
    description: molar mass of sodium chloride
    origin: published
    source: "[@chemicals]"

  T_limits:
    value: [40, 70, 140, 160]
    unit: degF
    symbol: T
    description: [coldest state, start of the usual range, end of the usual range, hottest state]
    origin: assumed
    source: Judgement
  w_limit: {value: 0.9, symbol: w, description: richest concentrate, origin: assumed, source: Judgement}
  uncertainty_w:
    value: [0.1, 0.3, 0.5, 0.6]
    symbol: w
    description: solute fraction up to which each uncertainty holds
    origin: assumed
    source: Judgement
  uncertainty_p:
    value: [0.7, 2.5, 6, 10]
    unit: "%"
    symbol: 'U(p)'
    description: uncertainty
    origin: estimated
    source: Sensitivity runs
  uncertainty_h_vaporization:
    {value: [0.1, 0.3, 1, 1], unit: "%", symbol: 'U(L)', description: uncertainty, origin: estimated, source: Sensitivity runs}
  uncertainty_h_solution:
    {value: [0.5, 2, 10, 10], unit: Btu/lb, symbol: 'U(\Delta h)', description: uncertainty, origin: estimated, source: Sensitivity runs}

parameter_tables:
  pitzer:
    title: Pitzer’s parameters of sodium chloride, as series in temperature
    heading: Term
    of:
      constant: "1"
      inverse: $1/T - 1/T_\text{r}$
      logarithm: $\ln(T/T_\text{r})$
      linear: $T - T_\text{r}$
      square: $T^2 - T_\text{r}^2$
      inverse-square: $1/T^2 - 1/T_\text{r}^2$
    parameters: [pitzer_beta0, pitzer_beta1, pitzer_c]
    notes: Each parameter is the sum of the terms times their coefficients, with $T$ in K. $\beta_0$ and $\beta_1$ are in
      kg/mol, and $C$ in kg²/mol².
  uncertainty:
    title: Uncertainties that the urine model states
    heading: Up to
    along: uncertainty_w
    parameters: [uncertainty_p, uncertainty_h_vaporization, uncertainty_h_solution]
