"""Packs finished sheets into an .xlsx file, with nothing in it that changes from build to build."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.packaging.core import DocumentProperties
from openpyxl.packaging.extended import ExtendedProperties
from openpyxl.utils import quote_sheetname
from openpyxl.writer.theme import theme_xml

from propbook.render.workbook.markup import MAIN, RELATIONSHIPS, escaped, xml_of
from propbook.render.workbook.sheet import Image
from propbook.render.workbook.sheetxml import SheetXml
from propbook.render.workbook.styles import Styles

# The earliest date that a zip file can hold.
_NO_DATE = datetime(1980, 1, 1)
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_OFFICE_TYPE = "application/vnd.openxmlformats-officedocument"
_PACKAGE_TYPE = "application/vnd.openxmlformats-package"
_EMU_PER_PIXEL = 9525  # the unit of length in drawings


@dataclass(frozen=True)
class Tab:
    """A sheet as one workbook has it: under a `title`, and with `values` for its blanks."""

    title: str
    sheet: SheetXml
    values: Mapping[str, str]


@dataclass(frozen=True)
class Definition:
    """A defined name, and the `text` of the range or the formula that it stands for."""

    name: str
    text: str
    comment: str = ""


class _Package:
    """A zip file of parts, with the lists of their types and of their links that the file format asks for."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._types: dict[str, str] = {}
        self._image_count = 0

    def add(self, path: str, media_type: str, content: str | Iterable[str]) -> None:
        """Add a part that is XML, given whole or in pieces."""
        self._types[path] = media_type
        self._write(path, content)

    def add_image(self, image: Image) -> str:
        """Add a picture's file, and return its path."""
        self._image_count += 1
        path = f"xl/media/image{self._image_count}.{image.suffix}"
        self._types[path] = f"image/{image.suffix}"
        self._archive.writestr(_entry(path, zipfile.ZIP_STORED), image.content)
        return path

    def link(self, path: str, targets: Sequence[tuple[str, str]]) -> None:
        """Link a part, or with no `path` the package, to others by kind and path. Their IDs are rId1, rId2 and on."""
        folder, slash, name = path.rpartition("/")
        root = "/" if path else ""
        links = "".join(
            f'<Relationship Id="rId{number}" Type="{kind}" Target="{root}{target}"/>'
            for number, (kind, target) in enumerate(targets, 1)
        )
        content = f'<Relationships xmlns="{_PACKAGE}/relationships">{links}</Relationships>'
        self._write(f"{folder}{slash}_rels/{name}.rels", content)

    def finish(self) -> None:
        """Add the list of the parts' types."""
        types = f'<Default Extension="rels" ContentType="{_PACKAGE_TYPE}.relationships+xml"/>'
        types += '<Default Extension="xml" ContentType="application/xml"/>'
        types += "".join(f'<Override PartName="/{path}" ContentType="{kind}"/>' for path, kind in self._types.items())
        content = f'<Types xmlns="{_PACKAGE}/content-types">{types}</Types>'
        self._write("[Content_Types].xml", content)

    def _write(self, path: str, content: str | Iterable[str]) -> None:
        with self._archive.open(_entry(path, zipfile.ZIP_DEFLATED), "w") as stream:
            for piece in [content] if isinstance(content, str) else content:
                stream.write(piece.encode())


def _entry(path: str, compression: int) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(path, _NO_DATE.timetuple()[:6])
    entry.create_system = 0  # which would otherwise differ between Windows and Unix
    entry.compress_type = compression
    return entry


def saved(tabs: Sequence[Tab], definitions: Sequence[Definition], *, title: str, creator: str) -> bytes:
    """The bytes of the .xlsx file."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        package, styles = _Package(archive), Styles()
        _add_properties(package, title, creator)
        links = []
        for number, tab in enumerate(tabs, 1):
            path = f"xl/worksheets/sheet{number}.xml"
            package.add(path, f"{_OFFICE_TYPE}.spreadsheetml.worksheet+xml", tab.sheet.within(styles, tab.values))
            links.append((f"{RELATIONSHIPS}/worksheet", path))
            if tab.sheet.images:
                drawing = f"xl/drawings/drawing{number}.xml"
                _add_drawing(package, drawing, tab.sheet.images)
                package.link(path, [(f"{RELATIONSHIPS}/drawing", drawing)])
        package.add("xl/styles.xml", f"{_OFFICE_TYPE}.spreadsheetml.styles+xml", styles.xml())
        package.add("xl/theme/theme1.xml", f"{_OFFICE_TYPE}.theme+xml", theme_xml)
        package.add("xl/workbook.xml", f"{_OFFICE_TYPE}.spreadsheetml.sheet.main+xml", _workbook(tabs, definitions))
        links += [(f"{RELATIONSHIPS}/styles", "xl/styles.xml"), (f"{RELATIONSHIPS}/theme", "xl/theme/theme1.xml")]
        package.link("xl/workbook.xml", links)
        package.finish()
    return file.getvalue()


def _add_properties(package: _Package, title: str, creator: str) -> None:
    """Add the parts that describe the file, and the links with which a reader starts."""
    title, creator = (ILLEGAL_CHARACTERS_RE.sub(" ", text) for text in (title, creator))
    core = DocumentProperties(title=title, creator=creator, created=_NO_DATE, modified=_NO_DATE)
    package.add("docProps/app.xml", f"{_OFFICE_TYPE}.extended-properties+xml", xml_of(ExtendedProperties()))
    package.add("docProps/core.xml", f"{_PACKAGE_TYPE}.core-properties+xml", xml_of(core))
    links = [
        (f"{RELATIONSHIPS}/officeDocument", "xl/workbook.xml"),
        (f"{_PACKAGE}/relationships/metadata/core-properties", "docProps/core.xml"),
        (f"{RELATIONSHIPS}/extended-properties", "docProps/app.xml"),
    ]
    package.link("", links)


def _add_drawing(package: _Package, path: str, images: Sequence[Image]) -> None:
    """Add the pictures of one sheet, and the part that places them."""
    anchors = "".join(
        f"<oneCellAnchor><from><col>0</col><colOff>0</colOff><row>{image.row - 1}</row><rowOff>0</rowOff></from>"
        f'<ext cx="{image.width * _EMU_PER_PIXEL}" cy="{image.height * _EMU_PER_PIXEL}"/>'
        f'<pic><nvPicPr><cNvPr id="{number}" name="Image {number}" descr="Picture"/><cNvPicPr/></nvPicPr>'
        f'<blipFill><a:blip cstate="print" r:embed="rId{number}"/><a:stretch><a:fillRect/></a:stretch></blipFill>'
        '<spPr><a:prstGeom prst="rect"/></spPr></pic><clientData/></oneCellAnchor>'
        for number, image in enumerate(images, 1)
    )
    namespaces = f'xmlns="{_DRAWING}/spreadsheetDrawing" xmlns:a="{_DRAWING}/main" xmlns:r="{RELATIONSHIPS}"'
    package.add(path, f"{_OFFICE_TYPE}.drawing+xml", f"<wsDr {namespaces}>{anchors}</wsDr>")
    package.link(path, [(f"{RELATIONSHIPS}/image", package.add_image(image)) for image in images])


def _workbook(tabs: Sequence[Tab], definitions: Sequence[Definition]) -> str:
    """The part that lists the sheets and the defined names. It has a spreadsheet recalculate on opening."""
    sheets = "".join(
        f'<sheet name="{escaped(tab.title)}" sheetId="{number}" state="visible" r:id="rId{number}"/>'
        for number, tab in enumerate(tabs, 1)
    )
    names = "".join(_defined_names(tabs, definitions))
    parts = [
        '<workbookPr/><bookViews><workbookView tabRatio="600" firstSheet="0" activeTab="0"/></bookViews>',
        f"<sheets>{sheets}</sheets>",
        f"<definedNames>{names}</definedNames>" if names else "",
        '<calcPr calcId="124519" fullCalcOnLoad="1"/>',
    ]
    return f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}">{"".join(parts)}</workbook>'


def _defined_names(tabs: Sequence[Tab], definitions: Sequence[Definition]) -> Iterator[str]:
    for each in definitions:
        comment = f' comment="{escaped(each.comment)}"' if each.comment else ""
        yield f'<definedName name="{each.name}"{comment}>{escaped(each.text)}</definedName>'
    for index, tab in enumerate(tabs):
        for name, addresses in (("Print_Titles", tab.sheet.print_title_rows), ("Print_Area", tab.sheet.print_area)):
            if addresses:
                absolute = re.sub(r"[A-Z]+|[0-9]+", r"$\g<0>", addresses)
                target = escaped(f"{quote_sheetname(tab.title)}!{absolute}")
                yield f'<definedName name="_xlnm.{name}" localSheetId="{index}">{target}</definedName>'
