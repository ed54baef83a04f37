kind: table
title: R407C
model: coolprop:R407C.mix
axes: {p: [1 barg, 5 barg]}
columns: {T_bubble: {unit: degC, decimals: 2}, T_dew: {unit: degC, decimals: 2}, h_fg: {decimals: 1}}
