kind: table
title: Contents of the thirteen mixture cells
source_label: Barclay et al., Table III
index: {properties: []}
file: data/samples.csv
source: "[@barclay1982], Table III, model-transcribed from a scan"
columns:
  sample: {column: sample, label: Sample}
  z: {column: z, label: Overall fraction of ethylene, symbol: z}
  amount: {column: amount, label: Amount in the cell, symbol: n}
notes: ["Measurements. The samples stand in the order of the mixtures in each block of the paper’s Table III."]
