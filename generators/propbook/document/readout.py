"""What the site's pointer reads off a diagram."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Readout:
    """The states within a diagram's frame."""
