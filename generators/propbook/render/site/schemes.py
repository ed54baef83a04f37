"""The site's light and dark colors, with the book's accent made legible in each."""

import colorsys
import re
from collections.abc import Mapping

from propbook.core.housestyle import HouseStyle

# What WCAG 2 asks of ordinary text at level AA.
_LEAST_CONTRAST = 4.5
# On a dark page the bare minimum looks dim.
_DARK_ACCENT_CONTRAST = 7.0

# Each variable of `site.css`, on a light page and on a dark one.
_COLORS = {
    "paper": ("#ffffff", "#171717"),
    "ink": ("#1a1a1a", "#e4e4e4"),
    "soft": ("#555555", "#b0b3b8"),
    "rule": ("#d4d9e0", "#3c4046"),
    "edge": ("#8a93a0", "#7d8590"),
    "tint": ("#edf1f6", "#2a2e34"),
    "panel": ("#f6f8fb", "#202226"),
    "caution": ("#a35c00", "#e6a23c"),
    "caution-ink": ("#7a3200", "#ffc58a"),
    "caution-paper": ("#fdf6ea", "#2e2516"),
    "rough": ("#ffd3a6", "#58300c"),
    "used": ("#fff3bf", "#453c0f"),
    "changed": ("#fff4ce", "#4d3510"),
    "vacuum": ("#a01313", "#ffa198"),
    "mat": ("transparent", "#ffffff"),
    "formula-filter": ("none", "invert(0.9)"),
}
# The filter takes white to the dark paper, and turns each hue back to where it was.
_CHART_COLORS = {
    "chart-paper": ("#ffffff", "#171717"),
    "chart-ink": ("#1a1a1a", "#e4e4e4"),
    "chart-grid": ("#00000018", "#ffffff20"),
    "chart-cross": ("#c2185b", "#ff6fa5"),
    "chart-filter": ("none", "invert(0.91) hue-rotate(180deg) saturate(1.5)"),
}

_NOT_FOR_SCREENS = re.compile(r"/\*.*?\*/|@(?:media\s+print\s*|page[^{}]*)\{(?:[^{}]|\{[^{}]*\})*\}", re.S | re.I)
_FIXED_COLOR = re.compile(
    r"""(?<![\w-])(?:color|background(?:-color|-image)?|fill|stroke|-webkit-text-fill-color|--[\w-]+)\s*:
    (?!\s*(?:light-dark\(|var\(|inherit|none|transparent|currentcolor|[\d.]))
    | <(?:svg|font|link\b[^>]*stylesheet(?![^>]*site\.css)) | \bbgcolor=""",
    re.I | re.X,
)


def _channels(color: str) -> list[float]:
    return [int(color[start : start + 2], 16) / 255 for start in (1, 3, 5)]


def _luminance(color: str) -> float:
    red, green, blue = (
        each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in _channels(color)
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(first: str, second: str) -> float:
    """The contrast ratio of WCAG 2 between two colors.

    >>> round(contrast("#767676", "#ffffff"), 2)
    4.54
    """
    darker, lighter = sorted((_luminance(first), _luminance(second)))
    return (lighter + 0.05) / (darker + 0.05)


def _legible(color: str, background: str, least: float) -> str:
    """The color with its hue and saturation, made just so much darker or lighter that it has the `least` contrast."""
    hue, lightness, saturation = colorsys.rgb_to_hls(*_channels(color))
    step = -0.005 if _luminance(background) > 0.5 else 0.005
    while contrast(color, background) < least:
        lightness = min(1.0, max(0.0, lightness + step))
        color = "#" + "".join(f"{round(255 * each):02x}" for each in colorsys.hls_to_rgb(hue, lightness, saturation))
    return color


def has_dark_scheme(style: HouseStyle) -> bool:
    """Whether the site may be dark: its own style sheet and templates fix no color that assumes a light page."""
    texts = [style.css, *(each.text for each in style.overrides if each.name.startswith("web/"))]
    return not any(_FIXED_COLOR.search(_NOT_FOR_SCREENS.sub("", text)) for text in texts)


def _rule(selector: str, scheme: str, values: Mapping[str, str]) -> str:
    declarations = " ".join(f"--{name}: {value};" for name, value in values.items())
    return f"{selector} {{ color-scheme: {scheme}; {declarations} }}"


def scheme_rules(style: HouseStyle) -> str:
    """The CSS that sets the variables of `site.css`. The dark ones apply to screens only, so print stays light."""
    light = {name: pair[0] for name, pair in (_COLORS | _CHART_COLORS).items()}
    # Charts in a publisher's own colors keep their white ground, since no filter leaves every color recognizable.
    dark = {name: pair[1] for name, pair in (_COLORS if style.colors else _COLORS | _CHART_COLORS).items()}
    accent = style.accent
    light["accent"] = accent
    light["on-accent"] = "#ffffff" if contrast(accent, "#ffffff") >= _LEAST_CONTRAST else "#000000"
    darkened = _legible(accent, light["tint"], _LEAST_CONTRAST)
    light["accent-ink"] = "var(--accent)" if darkened == accent else darkened
    dark["accent-ink"] = _legible(accent, dark["tint"], _DARK_ACCENT_CONTRAST)
    rules = [_rule(":root", "light", light)]
    if has_dark_scheme(style):
        preferred = _rule(':root:not([data-scheme="light"])', "dark", dark)
        chosen = _rule(':root[data-scheme="dark"]', "dark", dark)
        rules += [f"@media screen and (prefers-color-scheme: dark) {{ {preferred} }}", f"@media screen {{ {chosen} }}"]
    return "\n".join(rules)
