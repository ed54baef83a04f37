kind: table
title: Diffusivity in a porous solid, over that of the free gas
index: {substances: [Silica gel], properties: [diffusivity]}
model: desiccant-bed
axes:
  porosity: {from: 0.1, to: 1, step: 0.1}
columns:
  diffusivity_share: {decimals: 4}
  diffusivity_share_spheres: {decimals: 4}
