# yaml-language-server: $schema=propbook.schema.json
# The design note. Build it with:  propbook build handbook.yaml
# Add  --units us  for the edition in US units.
kind: book
title: An Air-to-Water Heat Pump
subtitle: The cycle with propane, with R32 and with the blend R454C
edition: "1"
paper: {si: a4, us: letter}
chapters:
  - title: Propane and R32
    text: introduction.md
    items: [cycle.yaml, ts.yaml, ph.yaml]
  - title: A blend with glide
    text: glide.md
    items:
      - blend.yaml
      - blend-ph.yaml
