"""Vapor-liquid equilibrium of any two liquids, from an activity model and the components' vapor pressures.

Everything is in SI. `x` and `y` are the mole fractions of the first component in the liquid and in the vapor. An array
that has a value for each component has the components first and the states last.
"""
