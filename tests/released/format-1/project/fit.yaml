kind: fit
model: oil.yaml
file: oil.csv
vary: [A, B]
inputs: {T: T}
targets: {mu: mu}
