kind: verification
checks:
  - &table5
    title: Relative volatility
    source: Table V
    role: predicted
    file: data/equilibrium.csv
    inputs: {T: T, x: x}
    outputs: {alpha: alpha}
    uncertainty: last digit
    tolerance: 0.001
  - {<<: *table5, title: Vapor composition, outputs: {y: y}, tolerance: 0.0001}
  - {<<: *table5, title: Vapor compressibility factor, outputs: {z_vapor: Z}, tolerance: 0.0002}
  - <<: *table5
    title: Pressure of the mixtures
    where: &mixtures {x: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
    outputs: {p: p}
    tolerance: 2e-5 MPa
  - {<<: *table5, title: Pressure of the pure liquids, role: input, where: {x: [0, 1]}, outputs: {p: p}, tolerance: 2e-5 MPa}
  - {<<: *table5, title: Volume of the liquid mixtures, where: *mixtures, outputs: {v_liquid: v_liquid}, tolerance: 2e-5 L/mol}
  - <<: *table5
    title: Volume of the pure liquids
    role: fitted
    where: {x: [0, 1]}
    outputs: {v_liquid: v_liquid}
    tolerance: 2e-5 L/mol

  - &table6
    title: Relative volatility
    source: Table VI
    role: predicted
    file: data/sensitivity.csv
    inputs: {T: T, x: x}
    outputs: {alpha: alpha}
    uncertainty: last digit
    tolerance: 0.0001
  # Each printed change is the difference of two rounded values of alpha.
  - {<<: *table6, title: Trial error 1, outputs: {d_alpha_p_ethylene: ethylene pressure}, tolerance: 0.0002}
  - {<<: *table6, title: "Trial error 2, warm", where: {T: 278.15}, outputs: {d_alpha_z_vapor: vapor Z}, tolerance: 0.0003}
  - <<: *table6
    title: Trial error 2, cold
    where: {T: 198.15}
    outputs: {d_alpha_z_vapor: vapor Z}
    tolerance: 0.0003
    disagreement: >-
      The stated error of 0.6% in $Z$ reproduces the paper’s warm isotherm but not its cold one, whose figures answer
      to about 0.11%. The cause is unknown.
  - {<<: *table6, title: Trial error 3, outputs: {d_alpha_p_middle: mid-range pressure}, tolerance: 0.0002}

  - &goodwin
    title: Ethane by the Goodwin equation
    source: Table IV
    role: fitted
    file: data/total-pressure.csv
    inputs: {T: T}
    outputs: {p_ethane_goodwin: ethane}
    tolerance: 0.05%
  - {<<: *goodwin, title: Ethylene by the Goodwin equation, outputs: {p_ethylene_goodwin: ethylene}}

  # The tolerance is the paper's own figure for the agreement of sets of vapor pressures.
  - &table3
    title: Pressure measured on warming
    source: Table III
    role: fitted
    file: data/measurements.csv
    inputs: {T: T, x: x}
    outputs: {p: warming}
    uncertainty: 0.0132% + 0.00024 MPa
    tolerance: 0.25%
  - <<: *table3
    title: Pressure measured on cooling
    outputs: {p: cooling}
    disagreement: >-
      One reading of pure ethane on the coldest isotherm lies 0.4% below the mean of the four, and far outside its stated
      error. It is kept, since the paper’s own mean includes it.

  - &fredenslund
    title: Vapor sampled by another laboratory
    source: "[@fredenslund1976]"
    role: predicted
    file: data/fredenslund.csv
    inputs: {T: T, x: x}
    outputs: {y: y}
    uncertainty: 0.003
    tolerance: 0.003
  # The tolerance is that of Table III.
  - <<: *fredenslund
    title: Pressure measured by that laboratory
    outputs: {p: p}
    uncertainty: none
    tolerance: 0.25%
    disagreement: >-
      The two laboratories agree where ethane prevails, and drift apart steadily toward ethylene. The stated error in $x$
      accounts for no more than about 0.2%. We cannot say which is at fault.

  - title: Relative volatility by another model
    source: CoolProp 8.1.0, [@coolprop]
    role: predicted
    file: data/coolprop.csv
    inputs: {T: T, x: x}
    outputs: {alpha: alpha}
    tolerance: 0.4%
    disagreement: >-
      CoolProp’s values are those of another model, not measurements. They are independent of the paper, and
      differ from it by far more than its probable error of 0.4%.

  # The tolerance is that of Table III.
  - title: Pressure implied by a colder measurement
    source: "[@ethane-ethene1983]"
    role: predicted
    file: data/independent.csv
    inputs: {T: T, x: x}
    outputs: {p: p}
    tolerance: 0.25%
    disagreement: >-
      This tests no more than plausibility. The source gives the equimolar liquid
      at 161.39 K an excess Gibbs energy of 98.9 J/mol and an excess enthalpy of 192.7 J/mol. With the second held constant,
      the first is 77.5 J/mol at 198.15 K; the paper’s constants imply about a tenth less. The pressure is our conversion of
      that value, with equal activity coefficients and the paper’s vapor and pure liquids.

notes:
  - Tables V and VI are the paper’s own calculation. Agreement shows that we repeat it, not that it is true.
  - >-
    The uncertainty of Table III is a probable error, which about half of the readings should exceed. It is that of the
    pressure alone, and leaves out the error in $x$.
  - >-
    The isotherm of [@fredenslund1976], at 263.15 K, is the only check of the vapor against measurement. We have it at second
    hand, from a transcription that was not checked against the article. The model’s $\alpha$ is within about 1.2% of that
    of its samples, but 2.5% lower at $x = 0.046$, where the stated error in $y$ alone is worth 4.6%. So it is too coarse to
    test the paper’s probable error of 0.4%.

errata:
  - place: Eq 2
    printed: The second volume has a garbled superscript.
    correct: It is the liquid’s volume.
  - place: Eq 4
    printed: The limit of $\text{d}y/\text{d}x$ at $x = 1$ is set equal to that of $\alpha$.
    correct: That slope is $1/\alpha$. The expression for $\alpha$ itself is right.
  - place: Eqs 9 and 10
    printed: The subscripts are garbled.
    correct: The usual quadratic rule for $a$, with $\delta$ on the unlike pair only, and a mole average for $b$.
  - place: After eq 11
    printed: The acentric factor of ethylene is 0.882.
    correct: It is 0.0882. Only that value returns the mixture volumes of Table V.
  - place: Table II
    printed: The table’s body is missing.
    correct: Recovered from the pure liquids’ volumes in Table V, which therefore test nothing.
  - place: Table V
    printed: In the block for 203.15 K, 18 cells are garbled.
    correct: >-
      They are left out of the checks. Two of them can be read ($\alpha = 2.133$ at $x = 0.2$, $Z = 0.9113$ at
      $x = 0.6$) and are taken for misreadings only because the integration gives 2.135 and 0.9115.
  - place: Glossary
    printed: $\phi$ is called a fugacity.
    correct: It is a fugacity coefficient.
errata_notes: ["The paper was read in a scan, so a fault may be the scan’s and not the authors’."]
