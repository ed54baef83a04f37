"""The files of a computed book, in each format."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

from propbook.core.errors import MachineError
from propbook.core.fingerprint import Fingerprint
from propbook.core.housestyle import HouseStyle
from propbook.core.progress import Progress
from propbook.core.rounding import printing_with
from propbook.core.work import T, Task, Work
from propbook.document.book import Book, Chapter
from propbook.document.figure import Figure
from propbook.render.figures.picture import Picture

Files = dict[str, bytes]
Pictures = Mapping[str, Picture]
Heights = dict[tuple[str, float], float]

# Each renderer is imported only when it is needed, since its library takes a while to load.


def _picture(figure: Figure) -> Picture:
    from propbook.render.figures.draw import picture_of

    return picture_of(figure)


def _heights(chapter: Chapter, paper: str, style: HouseStyle) -> Heights | MachineError:
    from propbook.render.pdf.book import heights_in

    try:
        return heights_in(chapter, paper, style)
    except MachineError as error:
        return error


def _pdf(book: Book, pictures: Pictures, heights: Heights) -> Files | MachineError:
    from propbook.render.pdf.book import pdf_of

    try:
        return {f"{book.id}.pdf": pdf_of(book, pictures, heights)}
    except MachineError as error:
        return error


def _workbook(book: Book, pictures: Pictures) -> Files:
    from propbook.render.workbook.book import workbook_of

    return {f"{book.id}.xlsx": workbook_of(book, pictures)}


def _site(book: Book, pictures: Pictures, formats: Collection[str]) -> Files:
    from propbook.render.site.pages import site_files

    return site_files(book, pictures, formats)


def _printed(mark: str, render: Callable[..., T], *arguments: Any) -> T:
    with printing_with(mark):
        return render(*arguments)


def rendered(
    book: Book, content: str, wanted: Collection[str], kept: Collection[str], work: Work, progress: Progress
) -> tuple[Files, MachineError | None]:
    """`content` is the book's fingerprint, and `kept` the formats that the folder already holds of it."""
    mark = book.style.decimal_mark

    def task(description: str, depends_on: object, render: Callable[..., T], *arguments: Any) -> Task[T]:
        run = partial(_printed, mark, render, *arguments)
        return Task(description, Fingerprint(description, mark, depends_on).value, run, run)

    def site(formats: Collection[str]) -> list[Task[Any]]:
        linked = sorted({*kept, *formats} & {"pdf", "xlsx"})
        return [task("Writing the site", (content, linked), _site, book, pictures, linked)] * ("html" in wanted)

    # Whatever can be done side by side is asked for at once, the longest tasks first.
    measured = [(c, book.paper, book.style) for c in book.chapters if "pdf" in wanted and len(book.chapters) > 1]
    tasks: list[Task[Any]] = [task(f"Measuring chapter {each[0].number}", each, _heights, *each) for each in measured]
    tasks += [task(f"Drawing {figure.item.id}", figure, _picture, figure) for figure in book.figures]
    results = list(work.results(tasks))
    heights = {box: h for found in results[: len(measured)] if isinstance(found, dict) for box, h in found.items()}
    pictures = dict(zip((figure.item.id for figure in book.figures), results[len(measured) :], strict=True))

    # Results are stored in this order, so the workbook's is out of the way before the PDF is done.
    tasks = [task("Writing the workbook", content, _workbook, book, pictures)] * ("xlsx" in wanted)
    tasks += [task("Setting the PDF", content, _pdf, book, pictures, heights)] * ("pdf" in wanted)
    results = list(work.results(tasks + site(wanted)))
    lacking = next((result for result in results if isinstance(result, MachineError)), None)
    if lacking:
        results += work.results(site(set(wanted) - {"pdf"}))
    files = {name: data for result in results if isinstance(result, dict) for name, data in result.items()}
    for name, picture in pictures.items():
        files |= {f"figures/{name}.svg": picture.svg.encode(), f"figures/{name}.png": picture.png}
        if picture.unlabelled:
            progress.warn(f"{name}: there is no room to label {'; '.join(picture.unlabelled)}.")
    return files, lacking
