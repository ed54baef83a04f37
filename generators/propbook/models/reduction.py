"""What a model can tell of measurements without using its parameters."""

from collections.abc import Collection, Iterator, Mapping

from propbook.core.arrays import Floats


class Reduction:
    """A model's way of reducing measurements. This one tells nothing; a model that can tell more has a subclass.

    Measurements are flat arrays in SI by the names of the model's quantities, with NaN where one is missing.
    """

    def derivable(self, known: Collection[str]) -> list[str]:
        """The quantities that follow from measurements of the `known` ones."""
        return []

    def derived(self, measured: Mapping[str, Floats]) -> dict[str, Floats]:
        """The values of the `derivable` quantities."""
        return {}

    def doubts(self, measured: Mapping[str, Floats]) -> Iterator[str]:
        """Warnings of measurements that contradict each other, each to follow the name of their file."""
        return iter(())

    def check_heading(self, name: str, heading: str) -> None:
        """Raises InputError if the heading of a column of data shows that it is not the quantity `name`."""
