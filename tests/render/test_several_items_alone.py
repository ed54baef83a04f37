"""A `single` book that has several items, as one spec with `each` gives."""

import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from propbook.render.figures.draw import picture_of
from propbook.render.format import Materials
from propbook.render.pdf.book import pdf_of
from propbook.render.site.pages import site_files
from propbook.render.workbook import WORKBOOK
from support import CHART, TABLE, Page, pdf_pages

pytestmark = pytest.mark.lengthy


@pytest.fixture
def assembled(computed):
    """Makes one book of specs' texts, whose items get the IDs t-0, t-1 and so on. Returns it with its pictures."""

    def assemble(*texts):
        books = [computed(text.replace("Volatility", f"Case {i}")) for i, text in enumerate(texts)]
        parts = [replace(book.items[0], item=replace(book.items[0].item, id=f"t-{i}")) for i, book in enumerate(books)]
        book = replace(books[0], chapters=(replace(books[0].chapters[0], parts=tuple(parts)),))
        return book, {figure.item.id: picture_of(figure) for figure in book.figures}

    return assemble


def test_each_item_has_a_page_that_links_to_the_others(assembled, write):
    for name, content in site_files(*assembled(TABLE, TABLE, CHART), []).items():
        write(name, content)
    names = ["index.html", "table-t-1.html", "figure-t-2.html"]
    for i, name in enumerate(names):
        page = Page(f"html/{name}")
        assert f"t-{i}" in page.ids
        assert page.text.strip().startswith(f"Case {i}")
        assert set(names) <= set(page.links)
        assert {link[1:] for link in page.links if link.startswith("#")} <= page.ids
        assert ("lookup-data" in page.ids) == (i < 2)


def test_no_sheet_bears_the_title_of_another_item(assembled):
    (content,) = WORKBOOK.write(Materials(*assembled(TABLE, TABLE))).values()
    workbook = load_workbook(io.BytesIO(content))
    assert workbook["Contents"]["A1"].value == "Case 0; Case 1"
    for name in ("t-1", "t-1 lookup"):
        assert "Case 0" not in str(list(workbook[name].values)) + workbook[name].oddFooter.left.text


def test_the_pdf_has_every_item_and_then_the_references(assembled, write, pango):
    book, pictures = assembled(CHART + "size: landscape\n", TABLE, CHART + "size: landscape\n")
    pages = pdf_pages(write("t.pdf", pdf_of(book, pictures, {})))
    assert [page.split()[:2] for page in pages[:3]] == [["Case", "0"], ["Case", "1"], ["Case", "2"]]
    assert book.references[0].text[0].text.split()[0] in pages[3]


def test_several_cards_are_a_page_each(assembled, write, pango):
    book, pictures = assembled(TABLE + "layout: card\n", TABLE + "layout: card\n")
    pages = pdf_pages(write("t.pdf", pdf_of(book, pictures, {})))
    assert [page.split()[:2] for page in pages] == [["Case", "0"], ["Case", "1"]]
