# yaml-language-server: $schema=propbook.schema.json
# The mixture to be fitted. Its b12 and b21 here are only starting values.
kind: model
type: binary
title: ethanol and water
called: the NRTL model of ethanol and water  # in titles and sentences
version: "1"
source: the NRTL equation
components: [ethanol, water]  # names or CAS numbers; x and y are mole fractions of the first
activity: nrtl  # or wilson, uniquac, margules, van-laar, redlich-kister
vapor: ideal  # or virial
parameters:
  b12: 0 K  # tau = b/T; in J/mol or cal/mol, tau = b/(RT)
  b21: 500 K
  nonrandomness: {value: 0.3, origin: assumed, source: the customary value}
verification: checks.yaml
references:
  kamihama2012:
    cite: Kamihama et al. (2012)
    text: >-
      Kamihama, N., Matsuda, H., Kurihara, K., Tochigi, K. and Oba, S. (2012). Isobaric vapor–liquid equilibria for
      ethanol + water + ethylene glycol and its constituent three binary systems. J. Chem. Eng. Data 57, 339–344.
      doi:10.1021/je2008704. Its values were taken second-hand from the NIST/TRC ThermoML Archive.
  rieder1949:
    cite: Rieder and Thompson (1949)
    text: Rieder and Thompson (1949). Ind. Eng. Chem. 41, 2905. Not seen; its values were taken second-hand.
