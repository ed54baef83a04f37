"""Reads the spec of an item that another item names, as a diagram names the table of its states."""

from collections.abc import Iterable
from pathlib import Path

from pydantic import BaseModel

from propbook.core.unit_systems import System
from propbook.spec.files.access import resolved
from propbook.spec.files.families import has_each, members_of
from propbook.spec.files.tree import Node, rewritten, tree_of
from propbook.spec.files.unit_forms import has_two_forms, in_units
from propbook.spec.files.yamlfile import YamlFile
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.schema.validation import kind_of


class SpecLoader(ModelLoader):
    """Loads all that the items of one build may name: models, and the specs of other items.

    Attributes:
        system: The system of units whose forms are taken; None takes the first that is written.
        depends_on_system: Whether a file that was read has both an `si` and a `us` form of something.
    """

    def __init__(self, plugins: Iterable[Path] = (), system: System | None = None) -> None:
        super().__init__(plugins)
        self.system = system
        self.depends_on_system = False
        self._linked: dict[tuple[Path, str], dict[str, YamlFile]] = {}

    def in_units(self, file: YamlFile, root: Node, keys: type[BaseModel]) -> YamlFile:
        """A file with `root` as its content, in the forms of this build's system."""
        if has_two_forms(root):
            self.depends_on_system = True
        return rewritten(file, in_units(root, keys, self.system))

    def linked_items(self, path: Path, kind: str, keys: type[BaseModel]) -> dict[str, YamlFile]:
        """The spec at `path` as the book would read it, or each of its family. Raises InputError for another `kind`.

        The keys are what `each` adds to the file's stem in an ID, such as `-r32`. That of a lone item is empty.
        """
        key = resolved(path), kind
        if key not in self._linked:
            with self.context.reading(path, as_written=False) as file:
                kind_of(file, [kind])
                roots = {"": tree_of(file)}
                if has_each(file):
                    stem = path.stem.lower()
                    roots = {member.instance.id.removeprefix(stem): member.root for member in members_of(file)}
                self._linked[key] = {ending: self.in_units(file, root, keys) for ending, root in roots.items()}
        return self._linked[key]
