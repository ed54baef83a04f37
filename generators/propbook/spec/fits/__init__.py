"""Reads the data and the unknowns of a `fit` spec, and checks that a fit which was made from one still holds."""
