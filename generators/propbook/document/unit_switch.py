"""What the site in one system of units knows of the site in the other."""

from collections.abc import Mapping
from dataclasses import dataclass

from propbook.core.unit_systems import System


@dataclass(frozen=True)
class UnitSwitch:
    """The switch on the pages in the system `here`.

    `systems` has the edition's own system first. The files of the second stand in a subfolder that has its name.
    `counterparts` gives, for each address of this site, the nearest one of the other. `lacks_changes` is set where only
    the other site shows what has changed since an earlier edition.
    """

    systems: tuple[System, System]
    here: System
    counterparts: Mapping[str, str]
    lacks_changes: bool = False

    @property
    def is_second(self) -> bool:
        """Whether these pages are in the system that the PDF and the workbook are not."""
        return self.here == self.systems[1]

    @property
    def other_edition(self) -> str:
        """The way from one of these pages to the folder that has the other system's `html/`."""
        return "../.." if self.is_second else f"../{self.systems[1]}"
