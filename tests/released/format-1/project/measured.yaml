kind: table
title: Measured
model: refit.yaml
file: oil.csv
axes: {T: {column: T}}
columns: {mu: {column: mu}, load: {column: load}}
