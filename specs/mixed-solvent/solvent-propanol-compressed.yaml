kind: chart
title: Deviation of the density of compressed liquid 2-propanol
source_label: Watts and Holcomb, Figure 11
index: {substances: [2-Propanol], properties: [density]}
model: mixed-solvent
axes:
  T: {values: [300, 325, 350], unit: K}
  p: {from: 0.1, to: 35, unit: MPa}
fixed: {x_propanol: 1}
horizontal: p
vertical: {quantity: rho_liquid, relative_to: rho_reference, label: Density deviation}
notes:
  - >-
    The reference is the PPDS equation of the VDI Heat Atlas, compressed by the COSTALD correlation of Thomson, Brobst and
    Hankinson, both through [@chemicals]. That correlation is general, so the slope of these curves is only an estimate.
