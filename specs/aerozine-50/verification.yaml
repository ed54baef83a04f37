kind: verification
checks:
  - &latent
    title: Hydrazine, heat of vaporization
    source: "[@copeland1967]"
    role: input
    fixed: {T: 298.15 K, w_liquid: 0}
    published: {h_fg: 10700 cal/mol}
    uncertainty: 75 cal/mol  # as the report quotes it, in Section 4
    tolerance: 0.5 cal/mol
  - <<: *latent
    title: UDMH, heat of vaporization
    fixed: {T: 298.15 K, w_liquid: 1}
    published: {h_fg: 8366 cal/mol}
    uncertainty: 16 cal/mol
  - &entropy
    title: Liquid hydrazine, entropy
    source: "[@chemicals]"
    role: input
    fixed: {T: 298.15 K, w_liquid: 0}
    published: {s_liquid: 121.52 J/(mol K)}
    tolerance: 0.5 J/(mol K)
  - <<: *entropy
    title: Liquid UDMH, entropy
    fixed: {T: 298.15 K, w_liquid: 1}
    published: {s_liquid: 200.25 J/(mol K)}
  - &boils
    title: Hydrazine, boiling point
    source: "[@chemicals]"
    role: predicted
    fixed: {p: 1 atm, w_liquid: 0}
    published: {T: 386.7 K}
    tolerance: 0.6 K
  - {<<: *boils, title: "UDMH, boiling point", fixed: {p: 1 atm, w_liquid: 1}, published: {T: 337.05 K}}
  - &antoine
    title: Hydrazine, vapor pressure
    source: "[@chemicals]"
    role: predicted
    file: data/pure-pressure.csv
    where: {w: 0}
    inputs: {T: T, w_liquid: w}
    outputs: {p: p}
    tolerance: 0.5%
  - {<<: *antoine, title: "UDMH, vapor pressure", where: {T: [266, 275, 285, 293]}, tolerance: 1%}
  - <<: *antoine
    title: Cold UDMH, vapor pressure
    where: {T: 238}
    tolerance: 1%
    disagreement: This is the cold end of the Antoine equation’s range. We cannot say which of the two is at fault.

  # The tolerance is the spread of the published freezing points.
  - &freezes
    title: Freezing point
    source: "[@aerojet1974]"
    role: fitted
    point: freezing
    published: {T: 267.59 K}
    tolerance: 2.5 K
  - {<<: *freezes, title: "Pseudo triple point I", source: "[@copeland1967]", point: pseudo-triple-1, published: {T: -8 degC}}
  - &report
    title: Pseudo triple point II
    source: "[@copeland1967]"
    role: predicted
    point: pseudo-triple-2
    published: {T: 34.7 degF}
    tolerance: 0.5 degF
  - {<<: *report, title: "Eutectic, mole fraction of UDMH", role: fitted, point: eutectic, published: {x: 0.94}, tolerance: 0.005}
  - {<<: *report, title: Eutectic temperature, point: eutectic, published: {T: 214 K}, tolerance: 0.5 K}
  - title: Freezing curve
    source: "[@rocketprops]"
    role: predicted
    file: data/liquidus.csv
    inputs: {w_liquid: w}
    outputs: {T_freezing: T}
    tolerance: 3.5 K

  - &boiling
    title: Normal boiling point
    source: "[@aerojet1974]"
    role: fitted
    point: boiling
    published: {T: 158 degF}
    tolerance: 1.5 degF
  - <<: *boiling
    source: "[@arnold]"
    role: predicted
    published: {T: 350 K}
    tolerance: 1 K
    disagreement: The two sources conflict, and the fit follows Aerojet. The next two lines belong to Arnold’s set.
  - {title: Normal dew point, source: "[@arnold]", role: predicted, point: dew, published: {T: 379 K}, tolerance: 5 K}
  - title: First vapor, mole fraction of UDMH (basis assumed)
    source: "[@arnold]"
    role: predicted
    point: boiling
    published: {y: 0.80}
    tolerance: 0.05

  - &bubble
    title: Bubble pressure near the boiling point
    source: "[@arnold]"
    role: fitted
    file: data/bubble-pressure.csv
    where: {T: [310, 320, 330, 343]}
    inputs: {T: T}
    outputs: {p_bubble: p}
    tolerance: 5%
  - {<<: *bubble, title: Bubble pressure, where: {T: 298.15}, tolerance: 12%}
  - <<: *bubble
    title: Bubble pressure, cold
    role: predicted
    where: {T: [268, 280]}
    tolerance: 12%
    disagreement: >-
      Near freezing the published pressure exceeds those of pure UDMH and solid hydrazine together, which that of no
      stable solution can. Dissolved gas or light impurities may be the cause.
  - <<: *bubble
    title: Bubble pressure, hot
    source: "[@rocketprops]"
    role: predicted
    where: {T: [370, 400, 425, 450]}
    tolerance: 15%

  - &density
    title: Liquid density
    source: "[@arnold]"
    role: predicted
    file: data/density.csv
    where: {T: [280, 320, 340]}
    fixed: {p: 1 atm}
    inputs: {T: T}
    outputs: {rho: rho}
    tolerance: 1%
  - {<<: *density, role: fitted, where: {T: 298.15}}
  - title: Liquid density, hot
    source: "[@rocketprops]"
    role: predicted
    fixed: {T: 420.3 K, p: 1 MPa}
    published: {rho: 777.5 kg/m3}
    tolerance: 1%
    disagreement: Both values are extrapolations.
  - title: Liquid heat capacity
    source: "[@rocketprops]"
    role: fitted
    fixed: {T: 298.15 K, p: 1 atm}
    published: {cp: 0.732 cal/(g K)}
    tolerance: 1%
  - title: Liquid heat capacity
    source: "[@aerojet1974]"
    role: predicted
    file: data/heat-capacity.csv
    fixed: {p: 3 atm}
    inputs: {T: T}
    outputs: {cp: cp}
    tolerance: 1%
  - title: Enthalpy from bubble to dew point
    source: "[@aerojet1974]"
    role: predicted
    fixed: {p: 1 atm}
    published: {h_fg: 346.5 Btu/lb}
    tolerance: 5%
    disagreement: Aerojet does not define its latent heat, and for a mixture that boils over a range there is more than one.

notes:
  - >-
    The liquids’ entropies only test that the inputs agree with each other. The hot bubble pressures were not fitted, but
    were known when the form of $B$ was chosen. The tolerances were set with the results in view.
  - >-
    Aerojet draws its heat capacity as an extrapolation above about [= 120 degF]. Its hotter value is therefore no
    measurement, and is not compared.

errata:
  - place: Section 3
    printed: The first pseudo triple point lies at −8 °C and 30 torr.
    correct: >-
      30 torr is impossible. At −8 °C, pure UDMH and solid hydrazine together exert 26 to 29 torr, by the source taken
      for UDMH, and no stable solution can exert more. We find 22.2 torr at −6.1 °C.
  - place: Section 5.4
    printed: The second pseudo triple point lies at hydrazine’s melting point and 7.6 torr.
    correct: >-
      7.6 torr contradicts the report’s own eq 5.23, which gives 3.00/0.652 = 4.6 torr. We find 4.51 torr, and 0.23 K
      below the melting point, since the liquid holds some UDMH.
  - place: Eq 5.6, and so 5.12
    printed: The entropy lacks the term $-R \ln(p/p_0)$.
    correct: It is included. For the saturated vapors at $T_0$ it is 33.0 and 13.1 J/(mol·K).
  - place: Eqs 5.11 and 5.12
    printed: The pressure is not stated.
    correct: Each pure substance’s own vapor pressure.
  - place: Eqs 5.13 and 5.14
    printed: The heat of mixing is $RT \ln \gamma$, and there is no excess entropy.
    correct: That holds only if $B$ and $C$ vary as $1/T$. Both are taken from the temperature derivative of $g^\text{E}$.
  - place: Eqs 5.15 and 5.17
    printed: Fugacities follow the rule of Lewis and Randall, with no correction of the liquid for pressure.
    correct: They come from the same Gibbs functions as all else, which keeps the properties consistent.
  - place: Eq 5.26
    printed: The solid’s entropy has $+R \ln p$.
    correct: It is $-R \ln(p/p_0)$. As printed, the entropy is negative.
  - place: Eq 5.27 and Section 5.4
    printed: Beside solid hydrazine, $\gamma x = 1$, or $\gamma = 1$.
    correct: >-
      $\gamma x$ of hydrazine is the ratio of the solid’s fugacity to the pure liquid’s, which is 1 only at the melting
      point.
  - place: Section 4.1.1
    printed: UDMH’s entropy is given at 248.16 K.
    correct: 298.16 K, where it agrees with the liquid’s entropy and heat of vaporization.
  - place: Sections 3 and 4.2
    printed: The eutectic is a phase, of 97% or 94% UDMH, at −61 °C or 214 K.
    correct: It is two pure solids. 94% by mole is 97% by weight. The two temperatures differ by 1.85 K; we find 213.8 K.
  - place: Section 5.4
    printed: The fuel holds 0.348 mole percent of UDMH.
    correct: That is its mole fraction.
  - place: Table 5.1
    printed: Temperatures in the equations are in °F.
    correct: They must be absolute.
  - place: Eq 5.2
    printed: The covolume factor is 0.0865.
    correct: The usual value is 0.08664. We keep the report’s.
errata_notes: ["Places are those of [@copeland1967], read in a scan."]
