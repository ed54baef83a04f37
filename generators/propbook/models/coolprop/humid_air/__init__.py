"""Moist air by ASHRAE RP-1485.

CoolProp is asked only for the enthalpy, the volume and the saturation of air at a known temperature. Its own searches
return states past saturation and either of two wet bulbs, so every other state is found here.
"""
