"""The phases of a blend, solved here on CoolProp's equation of state.

CoolProp's own flashes of a mixture fail at scattered states, and elsewhere return two "phases" that are one. So it is
asked only for the pressure and fugacities at a given temperature, density and composition, which needs no iteration.
Compositions, densities and phase shares are all by mass.
"""
