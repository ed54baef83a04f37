"""Saves what a fit leaves behind: the model file, and a chart of the deviations for each target."""

from pathlib import Path

from propbook.compute.fits.deviations import deviations_from
from propbook.compute.fits.figures import deviation_figure
from propbook.compute.text.wording import Wording
from propbook.core.errors import InputError, cannot_write
from propbook.core.richtext import rich
from propbook.document.item import Item
from propbook.fitting.model_file import FIRST_LINE, model_file_text
from propbook.fitting.planning import FitPlan
from propbook.fitting.solving import FitResult
from propbook.render.figures.draw import picture_of
from propbook.spec.files.library import YAML_SUFFIXES
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.item_models import limited


def check_destination(plan: FitPlan, path: Path) -> None:
    """Raise InputError unless `path` is a new YAML file, or an earlier fit's result that this fit does not read."""
    if path.suffix.lower() not in YAML_SUFFIXES:
        raise InputError(f"{path} cannot be a model file. Give a name that ends in .yaml.")
    if not path.exists():
        return
    if any(path.samefile(spec) for spec in plan.specs_read):
        raise InputError(f"the fit itself depends on {path}. Write the result to a new file.")
    is_earlier_result = path.is_file() and path.read_bytes().startswith(FIRST_LINE.encode())
    if not is_earlier_result:
        raise InputError(f"{path} exists, and is not the result of an earlier fit. Choose another name, or delete it.")


def write_fit(fit: FitResult, path: Path, loader: ModelLoader) -> list[Path]:
    """Write the model file, and beside it each target's chart as a book would print it. Returns the paths."""
    _write(path, model_file_text(fit, path).encode())
    model = limited(loader.load(path.name, path.parent).model, fit.plan.spec.within)
    record = model.definition.fits[-1]
    written = [path]
    for target in record.targets:
        item = Item(id=target, label="", title=rich(f"Deviations of {target}"))
        wording = Wording(loader.context.references)
        picture = picture_of(deviation_figure(deviations_from(model, record, target, wording), item, wording))
        stem = f"{path.stem}-deviations-{target}" if len(record.targets) > 1 else f"{path.stem}-deviations"
        for name, content in ((f"{stem}.svg", picture.svg.encode()), (f"{stem}.png", picture.png)):
            written.append(path.with_name(name))
            _write(written[-1], content)
    return written


def _write(path: Path, content: bytes) -> None:
    """Put a whole file in place, or none of it."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{path.name}.partial")
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise cannot_write(str(path), error, "choose another place with -o") from error
