"""`propbook models`."""

from pathlib import Path

from propbook.cli.terminal import console, print_table, print_warnings
from propbook.compute.text.wording import Wording
from propbook.core.richtext import plain
from propbook.models.base import Model
from propbook.models.plugins import installed_names
from propbook.models.wrappers.standard import completed
from propbook.spec.files.library import shipped_models
from propbook.spec.files.yamlfile import YamlFile
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.modelfiles.registry import LIBRARIES


def list_models(plugins: list[Path]) -> None:
    """Print the name, version and title of every model that is available."""
    rows = []
    for name, path in shipped_models().items():
        keys = YamlFile(path).data  # the file's own keys will do, and loading some models takes seconds
        rows.append((name, keys["version"], keys["title"]))
    for name, loaded in ModelLoader(plugins).plugins.items():
        rows.append((name, loaded.model.version, loaded.model.definition.title))
    for name in installed_names():
        rows.append((name, "", "An installed plug-in"))
    for library in LIBRARIES:
        rows += [(name, "", title) for name, title in library.listing.items()]
    print_table(("Model", "Version", "Title"), rows)


def describe_model(name: str, plugins: list[Path]) -> None:
    """Print a model's source and uncertainty, its inputs, quantities and parameters, and the references they cite."""
    loader = ModelLoader(plugins)
    model = completed(loader.load(name, Path()).model)
    print_warnings(loader.context.warnings)
    definition = model.definition
    wording = Wording(loader.context.references)
    out = console()

    out.print(f"{model.name}, version {model.version}: {_plain_text(definition.title, wording)}")
    out.print(f"Source: {_plain_text(definition.source, wording)}")
    if definition.reference_state:
        out.print(f"Reference state: {_plain_text(definition.reference_state, wording)}")
    for statement in definition.uncertainty:
        out.print(f"\n{_plain_text(statement, wording)}")
    out.print()
    _print_forms(model)
    out.print()
    _print_quantities(model, wording)
    if definition.parameters:
        out.print()
        _print_parameters(model, wording)
    for reference in wording.cited.values():
        out.print(f"\n{_plain_text(reference.text, wording)}")


def _plain_text(text: str, wording: Wording) -> str:
    """A spec's text without its markup. `wording` spells out the citations, and remembers them."""
    return plain(wording.text(text))


def _print_forms(model: Model) -> None:
    """Print each set of inputs that the model takes, the optional ones in brackets, with its outputs."""
    rows = []
    for form in model.forms:
        optional = [f"[{name}]" for name in form.optional]
        inputs = ", ".join([*form.inputs, *optional])
        rows.append((inputs or "(none)", ", ".join(form.outputs)))
    print_table(("Inputs", "Outputs"), rows)
    console().print("\nAn output may be given in place of one input, which is then solved for.")


def _print_quantities(model: Model, wording: Wording) -> None:
    rows = []
    for name, quantity in model.quantities.items():
        limits = model.ranges.get(name)
        span = f"{quantity.quote(limits.low)} to {quantity.quote(limits.high)}" if limits else ""
        rows.append((name, quantity.unit, span, _plain_text(quantity.description, wording)))
    print_table(("Quantity", "SI unit", "Range", "Meaning"), rows)


def _print_parameters(model: Model, wording: Wording) -> None:
    rows = []
    for name, parameter in model.definition.parameters.items():
        source = _plain_text(parameter.source, wording)
        rows.append((name, ", ".join(parameter.written), parameter.unit.name, parameter.origin, source))
    print_table(("Parameter", "Value", "Unit", "Origin", "Source"), rows)
