"""Which of a model's numbers stand together in a small table: per substance, per isotherm, or per pair."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

WILDCARD = "*"


class Number(NamedTuple):
    """One number of a model: the name of its parameter, and its position within that, from 0."""

    name: str
    position: int


Line = Sequence[Number | None]
"""A number for each case of a table, or None for a case that has none."""


@dataclass(frozen=True)
class ParameterTable:
    """One of a model file's `parameter_tables`. Without `cases` or `along`, it lists its members one under another.

    Attributes:
        name: What ends its ID.
        title: Its title.
        members: Names of parameters. A `*` in one stands for the key of each case, and two make it a matrix. Without
            any, the parameter is a list with a number for each case.
        cases: The key and the words of each substance or other case.
        along: In place of `cases`, the list parameter whose numbers are the cases, such as the measured temperatures.
        heading: The words over the cases.
        notes: What is printed under it.
    """

    name: str
    title: str
    members: tuple[str, ...]
    cases: tuple[tuple[str, str], ...] = ()
    along: str = ""
    heading: str = ""
    notes: tuple[str, ...] = ()

    @property
    def is_matrix(self) -> bool:
        """Whether it holds one constant of each pair of its cases."""
        return self.members[0].count(WILDCARD) == 2

    def subjects(self, member: str) -> dict[str, str]:
        """Each name that a member with a `*` can stand for, with the words for its case or its pair."""
        found = {member: ""}
        for _ in range(member.count(WILDCARD)):
            found = {
                name.replace(WILDCARD, key, 1): f"{before}–{words}" if before else words
                for name, before in found.items()
                for key, words in self.cases
            }
        return found

    def lines(self, lengths: Mapping[str, int]) -> list[Line]:
        """A line for each constant, or for each row of a matrix. `lengths` counts the numbers of each parameter.

        A parameter that does not fit, as when a file has changed the length of a list, is left out.
        """
        keys = [key for key, _ in self.cases]
        if self.is_matrix:
            rows = [self.members[0].replace(WILDCARD, key, 1) for key in keys]
            names = [[row.replace(WILDCARD, key) for key in keys] for row in rows]
            return [[Number(name, 0) if lengths.get(name) == 1 else None for name in row] for row in names]
        count = lengths.get(self.along, 0) if self.along else len(keys)
        lines: list[Line] = []
        for member in self.members:
            if WILDCARD in member:
                own = {name: lengths.get(name, 0) for name in self.subjects(member)}
                for position in range(max(own.values())):
                    lines.append([Number(name, position) if position < size else None for name, size in own.items()])
            elif not (self.cases or self.along):
                lines += [[Number(member, position)] for position in range(lengths.get(member, 0))]
            elif lengths.get(member) == count:
                lines.append([Number(member, position) for position in range(count)])
        return lines

    def names(self, lengths: Mapping[str, int]) -> set[str]:
        """The parameters that it prints, of those whose numbers `lengths` counts."""
        found = {number.name for line in self.lines(lengths) for number in line if number}
        return found | {self.along} if found and self.along else found
