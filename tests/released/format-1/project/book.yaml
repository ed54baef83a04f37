kind: book
title: A small book
edition: "1"
chapters:
  - title: Oil and refrigerant
    text: words.md
    items: [oil-table.yaml, measured.yaml, saturation.yaml, oil-chart.yaml]
