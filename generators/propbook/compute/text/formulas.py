"""Formulas as safe HTML."""

from base64 import b64encode
from html import escape

from propbook.core.equations import draw_tex


def data_url(media_type: str, content: bytes) -> str:
    """A `data:` address that holds the content itself."""
    return f"data:{media_type};base64,{b64encode(content).decode()}"


def formula_html(tex: str, *, inline: bool) -> str:
    """An `img` tag that shows TeX as outlines. An inline one is lowered onto the text's baseline."""
    drawn = draw_tex(tex, inline=inline)
    style = f"width:{drawn.width:.3f}em" + (f";vertical-align:{-drawn.depth:.3f}em" if inline else "")
    source = data_url("image/svg+xml", drawn.svg.encode())
    return f'<img class="formula" alt="{escape(tex.strip())}" style="{style}" src="{source}">'


def display_equation(tex: str) -> str:
    """The content of the block in which an equation stands by itself."""
    return f"<span>{formula_html(tex, inline=False)}</span>"
