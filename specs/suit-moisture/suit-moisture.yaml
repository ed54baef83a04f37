kind: book
title: Water Vapor in a Space Suit
subtitle: Diffusion to a cold wall, a desiccant or a wick
edition: "1"
chapters:
  - title: Water vapor in a space suit
    models: [water-oxygen, suit-gap, desiccant-bed, cooled-wick]
    text: method.md
    items:
      - tables.md
      - suit-diffusivity.yaml
      - suit-gap-design.yaml
      - suit-bed-series.yaml
      - suit-pores.yaml
      - suit-wick.yaml
      - suit-bed-flux.yaml
      - suit-bed-water.yaml
      - suit-humidity.yaml
      - suit-diffusivity-rivals.yaml
      - suit-diffusivity-chart.yaml
      - suit-thermal-diffusion.yaml
      - suit-bed-f.yaml
      - suit-bed-q.yaml
      - suit-bed-fq.yaml
      - suit-wick-alone.yaml
      - suit-wick-behind-gap.yaml
    examples: [gap.md, suit-gap-example.yaml, bed.md, suit-bed-example.yaml]
