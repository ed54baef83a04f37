"""The capitals of a label, as it begins a line and as it stands within a sentence."""

import re

# Nothing in its spelling tells "Mach" from "Mass". A needless capital does no harm and a lost one does, so a word is
# put in lower case only if it is known not to be a name.
_ORDINARY_WORDS = frozenset(
    """
    absolute absorbance absorption acceleration acentric acid acidity activation activity actual adiabatic air
    alkalinity altitude ambient amount and angle apparent appearance approach area ash at atmospheric autoignition
    average axial azeotrope barometric boiling brine bubble bulb bulk calculated capacity change charge cloud
    coefficient cold color colour composition compressibility compression compressor computed concentration condensate
    condensation condenser condensing conductance conduction conductivity constant consumption content convection
    coolant cooling correction corrosion cost critical current degree density depression depth deviation dew diameter
    dielectric difference diffusion diffusivity discharge distance drag drop dry duty dynamic effective effectiveness
    efficiency elastic electric electrical elevation emissivity energy enthalpy entropy equilibrium equivalent error
    estimated eutectic evaporating evaporation evaporator excess exit expansion expansivity factor feed film final
    flammability flash flow fluid flux force fouling fraction freezing frequency friction frost fuel fugacity fusion
    gas gauge geometric geopotential glide gravity gross hardness head heat heating height highest hot humidity
    hydraulic ice ideal in index initial inlet input integral intensity internal isentropic isobaric isochoric
    isothermal kinematic kinetic latent length level lift linear liquid load local loss lower lowest mass maximum mean
    measured melting minimum mixing mixture mobility model modulus moist moisture molality molar molarity mole
    molecular net normal number odor odour of oil osmotic outlet output overall partial per permeability permittivity
    phase point porosity potential pour power pressure pump purity quality radius range rate ratio reduced reference
    reflectance refractive refrigerating relative residual resistance resistivity rise roughness salinity saturated
    saturation sensible shear size solid solubility solute solution solvent sound specific speed stability stagnation
    standard static steam strain strength stress subcooling sublimation suction superheat supply surface temperature
    tensile tension the thermal thermoelectric thickness time to total toxicity transfer transmittance triple turbine
    uncertainty upper value vapor vaporization vapour velocity viscosity volatility voltage volume volumetric wall
    water wavelength weight wet width work yield
    """.split()  # noqa: SIM905
)
_CAPITALIZED_WORD = re.compile(r"(?<![\w\\$])[A-Z][a-z]+(?![\w'’])")
# A word with no capital of its own, after any locants, as in n-butane and 2-propanol.
_FIRST_WORD = re.compile(r"^((?:(?:[0-9,]+|[nmop]|sec|tert|cis|trans)-(?=[a-z]{3}))*+)([a-z])(?![^\s-]*[A-Z]|-|_)")


def in_sentence(label: str) -> str:
    """A label as it stands within a sentence. Names, formulas and symbols keep their capitals.

    >>> [in_sentence(each) for each in ("Mass Flow Rate", "Density of NaOH", "Mach number", "pH", "Water in Dead Sea")]
    ['mass flow rate', 'density of NaOH', 'Mach number', 'pH', 'water in Dead Sea']
    """
    is_ordinary = [word.lower() in _ORDINARY_WORDS for word in _CAPITALIZED_WORD.findall(label)]
    if all(is_ordinary):
        return _CAPITALIZED_WORD.sub(lambda word: word[0].lower(), label)
    return label[0].lower() + label[1:] if _CAPITALIZED_WORD.match(label) and is_ordinary[0] else label


def capitalized(text: str) -> str:
    """Written text as it begins a line. A first word with capitals of its own stays as it is, and so does a locant.

    >>> [capitalized(text) for text in ("density of NaOH", "pH", "n-butane", "2-propanol", "k-factor")]
    ['Density of NaOH', 'pH', 'n-Butane', '2-Propanol', 'k-factor']
    """
    return _FIRST_WORD.sub(lambda match: match[1] + match[2].upper(), text)
