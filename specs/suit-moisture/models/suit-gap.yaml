kind: model
type: suit-gap
title: Water vapor across a gap of still oxygen
called: the gap model
version: "1"
source: "[@peterson1965], eqs 7 and 8"
verification: ../verification-gap.yaml
uncertainty:
  - >-
    The flux is as uncertain as $D$, about 7%. Like the report, the model takes the gas’s properties at the skin; at the
    mean temperature the worked example is 2% lower. The gas is taken as still, and fog is ignored. No measurement tests it.
shares:
  water-oxygen: [sigma, epsilon, chapman_enskog, M_water, M_oxygen, T_supported, T_wet_limits, p_limits, gap_limits,
    d_water, d_oxygen]
