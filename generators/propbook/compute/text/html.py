"""Passages that the program words itself, and formulas, as safe HTML."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape

from propbook.compute.text.wording import Wording
from propbook.core.equations import draw_tex
from propbook.core.richtext import joined, rich, symbol, to_html
from propbook.core.rounding import shortest
from propbook.document.book import Passage
from propbook.models.base import Model


def data_url(media_type: str, content: bytes) -> str:
    """A `data:` address that holds the content itself."""
    return f"data:{media_type};base64,{b64encode(content).decode()}"


def formula_html(tex: str, *, inline: bool) -> str:
    """An `img` tag that shows TeX as outlines. An inline one is lowered onto the text's baseline."""
    drawn = draw_tex(tex, inline=inline)
    style = f"width:{drawn.width:.3f}em" + (f";vertical-align:{-drawn.depth:.3f}em" if inline else "")
    source = data_url("image/svg+xml", drawn.svg.encode())
    return f'<img class="formula" alt="{escape(tex.strip())}" style="{style}" src="{source}">'


def paragraph(written: str, wording: Wording, *, leads_on: bool = False) -> Passage:
    """A paragraph of written text. One that `leads_on` stays on the same page as what follows it."""
    return Passage(f"<p>{to_html(wording.text(written))}</p>", leads_on)


def subheading(written: str, wording: Wording) -> Passage:
    """A minor heading within a section."""
    return Passage(f"<h3>{to_html(wording.text(written))}</h3>", leads_on=True)


def equation_of(model: Model, wording: Wording) -> Iterator[Passage]:
    """Passages that set out a model's own formulas, with their units and constants. None, if it has no formulas."""
    if (equation := model.equation()) is None:
        return
    yield paragraph(f"The model {model.name}, {model.definition.title}, is", wording, leads_on=True)
    for line in equation.lines:
        yield Passage(f'<div class="equation"><span>{formula_html(line, inline=False)}</span></div>', leads_on=True)
    terms = [rich(symbol(tex), f" in {unit.printed}") for tex, unit in equation.variables if unit.name]
    terms += [
        rich(symbol(tex), "\u00a0=\u00a0", unit.with_number(shortest(value)))
        for tex, value, unit in equation.parameters
    ]
    yield Passage(f"<p>{to_html(rich('with ', joined('; ', terms), '.') if terms else ())}</p>")
    for written in equation.paragraphs:
        yield paragraph(written, wording)
