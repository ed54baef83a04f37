"""Finishes WeasyPrint's PDF: repeats the pages that it laid out once for many, and draws the overlays on them.

Everywhere here, `pdf` is the `pydyf.PDF` that WeasyPrint hands over just before it writes the file.
"""

import re
import zlib
from collections.abc import Iterable, Sequence
from string import ascii_uppercase
from typing import Any

import pydyf

from propbook.render import fonts
from propbook.render.pdf.contentstream import POINTS_PER_PIXEL, cut_at_places
from propbook.render.pdf.overlay import Overlay, OverlayRectangle, OverlayText, Rgb
from propbook.render.pdf.textrows import SPACES

# Rows are aligned with spaces of many widths. Copied out of the PDF, they should all be ordinary spaces.
_COPIED_AS_SPACE = (*SPACES, "\u00a0", "\u202f")
_MOST_IN_A_CMAP_BLOCK = 100
# Points. An element may start on the very edge of its place, which WeasyPrint reckons apart.
_ROUNDING = 0.5
_GLYPH_UNITS_PER_EM = 1000
_SYMBOLIC_FONT_FLAG = 4
# A font descriptor must give a stem width, which a TrueType file does not record.
_NOMINAL_STEM_WIDTH = 80


class OverlayError(Exception):
    """WeasyPrint's PDF is not built as this module expects, so nothing can safely be drawn over it."""


def _pages_of(pdf: Any) -> list[Any]:
    """The PDF's pages. Each must have one stream of content, and all must share their fonts."""
    numbers = pdf.pages["Kids"][::3]  # each reference is three elements: the object's number, 0 and "R"
    pages = [pdf.objects[number] for number in numbers]
    is_plain = all(page["Type"] == "/Page" and isinstance(page["Contents"], bytes) for page in pages)
    has_usual_coordinates = all(list(page["MediaBox"][:2]) == [0, 0] and "UserUnit" not in page for page in pages)
    shares_resources = len({page["Resources"] for page in pages}) == 1
    if not (is_plain and has_usual_coordinates and shares_resources):
        raise OverlayError("the pages are not of the usual kind")
    return pages


def only_content_stream(pdf: Any) -> list[bytes]:
    """The lines of the content stream of a PDF of one page. Raises ValueError if it has more pages."""
    (number,) = pdf.pages["Kids"][::3]
    return list(_resolve(pdf, pdf.objects[number]["Contents"]).stream)


def apply_overlays(pdf: Any, pages: Sequence[tuple[int, Overlay]]) -> None:
    """Replace the PDF's pages with `pages`, each the index of a laid-out page and the overlay to go on it."""
    laid_out = _pages_of(pdf)
    without_overlay = [dict(page) for page in laid_out]
    characters = _characters_by_face(overlay for _, overlay in pages)
    if not characters:
        return
    resources = _resolve(pdf, laid_out[0]["Resources"])
    font_resources = _resolve(pdf, resources["Font"])
    for face, used in characters.items():
        font_resources[_font_name(face)] = _add_font(pdf, face, "".join(sorted(used)))

    contents: dict[int, _CutContent] = {}
    used_indices = set()
    pdf.pages["Kids"] = pydyf.Array()
    pdf.pages["Count"] = 0
    for index, overlay in pages:
        page = _add_page_copy(pdf, without_overlay[index]) if index in used_indices else laid_out[index]
        used_indices.add(index)
        if overlay:
            if index not in contents:
                contents[index] = _CutContent(pdf, page)
            page["Contents"] = contents[index].with_overlay(overlay)
        pdf.pages["Kids"].extend([page.number, 0, "R"])
        pdf.pages["Count"] += 1


class _CutContent:
    """The content of a laid-out page, in pieces between which the parts of an overlay can go."""

    def __init__(self, pdf: Any, page: Any) -> None:
        self._pdf = pdf
        self._height = page["MediaBox"][3]
        whole = _resolve(pdf, page["Contents"])
        pieces, self._places = cut_at_places(whole.stream)
        whole.stream.clear()
        # WeasyPrint's content changes the coordinates, so the state is saved before it (q) and restored after it (Q).
        pieces[0] = b"q\n" + pieces[0]
        pieces[-1] += b"\nQ"
        self._pieces = [_add_stream(pdf, piece) for piece in pieces]

    def with_overlay(self, overlay: Overlay) -> Any:
        """The page's streams, with each element at the place that holds it. One that none holds comes last."""
        drawn: list[list[str]] = [[] for _ in self._pieces]
        for element in overlay:
            holders = (i for i, place in enumerate(self._places) if _holds(place, element))
            drawn[next(holders, -1)].append(_operators(element, self._height))
        # Among WeasyPrint's pieces, lengths are in pixels from the top.
        scale = 1 / POINTS_PER_PIXEL
        for operators in drawn[:-1]:
            operators[:] = [f"q {scale:.8f} 0 0 {-scale:.8f} 0 {self._height * scale:.6f} cm", *operators, "Q"]
        streams = pydyf.Array()
        for piece, operators in zip(self._pieces, drawn, strict=True):
            streams.extend([piece, _add_stream(self._pdf, "\n".join(["", *operators, ""]).encode())])
        return streams


def _holds(place: OverlayRectangle, element: OverlayText | OverlayRectangle) -> bool:
    x, y = element.x + _ROUNDING, element.y + _ROUNDING
    return place.x <= x < place.x + place.width and place.y <= y < place.y + place.height


def _characters_by_face(overlays: Iterable[Overlay]) -> dict[fonts.Face, set[str]]:
    characters: dict[fonts.Face, set[str]] = {}
    for overlay in overlays:
        for element in overlay:
            if isinstance(element, OverlayText):
                characters.setdefault(element.face, set()).update("".join(element.lines))
    return characters


def _resolve(pdf: Any, reference: bytes) -> Any:
    """The object that a reference such as `12 0 R` points to."""
    return pdf.objects[int(reference.split()[0])]


def _add_dictionary(pdf: Any, entries: dict[str, object]) -> Any:
    dictionary = pydyf.Dictionary(entries)
    pdf.add_object(dictionary)
    return dictionary


def _add_stream(pdf: Any, content: bytes, **entries: object) -> bytes:
    """Add a compressed stream to the PDF, and return its reference."""
    stream = pydyf.Stream([zlib.compress(content)], {"Filter": "/FlateDecode", **entries})
    pdf.add_object(stream)
    return bytes(stream.reference)


def _add_page_copy(pdf: Any, page: dict[str, Any]) -> Any:
    """Add a copy of a page, and return it. Two pages may share their content, but not their links."""
    copy = _add_dictionary(pdf, page)
    if "Annots" in page:
        copy["Annots"] = pydyf.Array([_add_dictionary(pdf, _resolve(pdf, link)).reference for link in page["Annots"]])
    return copy


def _fill_color(color: Rgb) -> str:
    return " ".join(f"{level:.4f}" for level in color) + " rg"


def _operators(element: OverlayText | OverlayRectangle, page_height: float) -> str:
    """The PDF operators that draw one element. A PDF's y runs up from the bottom of the page."""
    color = _fill_color(element.color)
    position = f"{element.x:.3f} {page_height - element.y:.3f}"
    if isinstance(element, OverlayRectangle):
        return f"{color} {position} {element.width:.3f} {-element.height:.3f} re f"
    font = f"/{_font_name(element.face)} {element.size:.4f} Tf {element.leading:.4f} TL"
    lines = " T* ".join(f"<{line.encode('utf-16-be').hex()}> Tj" for line in element.lines)
    return f"{color} BT {font} {position} Td {lines} ET"


def _font_name(face: fonts.Face) -> str:
    name = "Propbook-Table"
    if face.bold:
        name += "-Bold"
    if face.italic:
        name += "-Italic"
    return name


def _subset_tag(font_file: bytes) -> str:
    """The six capitals that PDF wants before the name of a font subset, made from a checksum of the file."""
    checksum = zlib.crc32(font_file)
    return "".join(ascii_uppercase[checksum // 26**place % 26] for place in range(6))


def _glyph_map(subset: Any, highest_code: int) -> bytes:
    """The CIDToGIDMap of a font: two bytes for each code up to the highest, which are the number of its glyph."""
    glyphs = bytearray(2 * highest_code + 2)
    for code, glyph in subset.getBestCmap().items():
        glyphs[2 * code : 2 * code + 2] = subset.getGlyphID(glyph).to_bytes(2)
    return bytes(glyphs)


def _add_font(pdf: Any, face: fonts.Face, characters: str) -> bytes:
    """Embed a font for these sorted characters, and return its reference. Each one's code is its Unicode number."""
    subset = fonts.subset(face, characters)
    content = fonts.file_bytes(subset)
    name = f"/{_subset_tag(content)}+{_font_name(face)}"
    head = subset["head"]
    scale = _GLYPH_UNITS_PER_EM / head.unitsPerEm
    descriptor: dict[str, object] = {
        "Type": "/FontDescriptor",
        "FontName": name,
        "Flags": _SYMBOLIC_FONT_FLAG,
        "FontBBox": pydyf.Array([scale * edge for edge in (head.xMin, head.yMin, head.xMax, head.yMax)]),
        "ItalicAngle": subset["post"].italicAngle,
        "Ascent": scale * subset["hhea"].ascent,
        "Descent": scale * subset["hhea"].descent,
        "CapHeight": scale * subset["OS/2"].sCapHeight,
        "StemV": _NOMINAL_STEM_WIDTH,
        "FontFile2": _add_stream(pdf, content, Length1=len(content)),
    }
    widths = " ".join(f"{ord(c)} [{_GLYPH_UNITS_PER_EM * fonts.width(c, face):g}]" for c in characters)
    descendant: dict[str, object] = {
        "Type": "/Font",
        "Subtype": "/CIDFontType2",
        "BaseFont": name,
        "CIDSystemInfo": "<</Registry (Adobe) /Ordering (Identity) /Supplement 0>>",
        "FontDescriptor": _add_dictionary(pdf, descriptor).reference,
        "CIDToGIDMap": _add_stream(pdf, _glyph_map(subset, ord(characters[-1]))),
        "W": f"[{widths}]",
    }
    font: dict[str, object] = {
        "Type": "/Font",
        "Subtype": "/Type0",
        "BaseFont": name,
        "Encoding": "/Identity-H",
        "DescendantFonts": pydyf.Array([_add_dictionary(pdf, descendant).reference]),
        "ToUnicode": _add_stream(pdf, "\n".join(_unicode_map(characters)).encode()),
    }
    return bytes(_add_dictionary(pdf, font).reference)


def _unicode_map(characters: str) -> Iterable[str]:
    """The lines of a font's ToUnicode map, which says what each character becomes when it is copied."""
    yield "/CIDInit /ProcSet findresource begin 12 dict begin begincmap"
    yield "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def"
    yield "/CMapName /Adobe-Identity-UCS def /CMapType 2 def 1 begincodespacerange <0000> <ffff> endcodespacerange"
    for start in range(0, len(characters), _MOST_IN_A_CMAP_BLOCK):
        block = characters[start : start + _MOST_IN_A_CMAP_BLOCK]
        yield f"{len(block)} beginbfchar"
        for character in block:
            copied = " " if character in _COPIED_AS_SPACE else character
            yield f"<{ord(character):04x}> <{ord(copied):04x}>"
        yield "endbfchar"
    yield "endcmap CMapName currentdict /CMap defineresource pop end end"


def copy_spaces_as_plain(pdf: Any) -> None:
    """Edit the ToUnicode maps of WeasyPrint's fonts, so that the spaces that align a row are copied as plain ones."""
    codes = "|".join(f"{ord(space):04x}" for space in _COPIED_AS_SPACE)
    entry = re.compile(rf"(<[0-9a-f]+> )<(?:{codes})>".encode(), re.IGNORECASE)
    for each in pdf.objects:
        lines = getattr(each, "stream", None)
        if lines and b"begincmap" in lines[:8]:
            lines[:] = [entry.sub(rb"\1<0020>", line) for line in lines]
