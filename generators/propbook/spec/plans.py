"""Specs after checking: every name resolved and every quantity read, ready to compute."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass

from propbook.core.arrays import Floats
from propbook.core.errors import Location
from propbook.core.housestyle import HouseStyle
from propbook.models.base import Model
from propbook.models.definition import Parameter
from propbook.spec.data.columns import Series
from propbook.spec.fields import Field, Setting
from propbook.spec.prose import Prose
from propbook.spec.schema import Erratum, Reference
from propbook.spec.states import StatePlan

FRAME_TABLES = ("ranges", "verification", "errata", "parameters")


@dataclass(frozen=True)
class Axis:
    """Values of an input, in the unit of its field. With `auto`, only the two ends."""

    field: Field
    values: Floats
    auto: bool = False


@dataclass(frozen=True)
class Tolerance:
    """In the unit of the values it applies to, or a percentage of them."""

    size: float
    relative: bool


@dataclass(frozen=True)
class Header:
    """What every item has. `number` is None where the book is to choose it."""

    id: str
    title: str
    number: str | None
    notes: tuple[str, ...]
    location: Location


@dataclass(frozen=True)
class Words:
    """A column of text from a data file."""

    field: Field
    texts: tuple[str, ...]


@dataclass(frozen=True)
class Listed:
    """The rows of a table that come from a data file, and what to say of them."""

    inputs: tuple[Series, ...]
    remarks: tuple[str, ...]
    missing: str


@dataclass(frozen=True)
class TablePlan:
    """The rows are every combination of `axes`, or else `listed` or `states`. A plain field is computed."""

    header: Header
    model: Model | None
    axes: tuple[Axis, ...]
    listed: Listed | None
    fixed: tuple[Setting, ...]
    columns: tuple[Field | Series | Words, ...]
    layout: str
    source: str
    states: tuple[StatePlan, ...] = ()
    phases: tuple[str, ...] = ()
    boundary_rows: bool = False
    tolerances: Mapping[str, Tolerance] = dataclasses.field(default_factory=dict)
    expects_saturation: bool = False
    """Set for a table of superheated vapor, each block of which should start at its dew point."""

    @property
    def needs(self) -> list[str]:
        """What has to be asked of the model."""
        names = [name for each in self.columns if isinstance(each, Field) for name in each.needs]
        references = [each.field.relative_to for each in self.columns if isinstance(each, Series)]
        return list(dict.fromkeys(names + [reference.name for reference in references if reference]))

    @property
    def fields(self) -> list[Field]:
        """Every quantity that is printed."""
        return self.inputs + [each if isinstance(each, Field) else each.field for each in self.columns]

    @property
    def inputs(self) -> list[Field]:
        varied = [series.field for series in self.listed.inputs] if self.listed else [axis.field for axis in self.axes]
        return [*(setting.field for setting in self.fixed), *varied]


@dataclass(frozen=True)
class MeanError:
    field: Field
    measured: tuple[Series, ...]
    relative: bool


@dataclass(frozen=True, kw_only=True)
class ComparisonPlan(TablePlan):
    """A row for each of the `groups` that the listed rows fall in. `quoted` has a row for each of `quoted_groups`."""

    groups: tuple[str, ...]
    errors: tuple[MeanError, ...]
    quoted: tuple[Series, ...]
    quoted_groups: tuple[str, ...]


@dataclass(frozen=True)
class ScalePlan:
    """One side of a chart. Several fields, in one unit, give a line each. `limits` are in that unit."""

    fields: tuple[Field, ...]
    label: str
    symbol: str
    limits: tuple[float, float] | None
    log: bool
    band: bool = False


@dataclass(frozen=True)
class PointsPlan:
    label: str
    inputs: tuple[Series, ...]
    outputs: tuple[Series, ...]


@dataclass(frozen=True)
class ChartPlan:
    """`sweep` holds the two ends of the input that runs along each curve; `families` give one curve per value."""

    header: Header
    model: Model
    sweep: Axis
    sweep_log: bool
    families: tuple[Axis, ...]
    dotted: Mapping[str, tuple[float, ...]]
    fixed: tuple[Setting, ...]
    horizontal: ScalePlan
    vertical: ScalePlan
    points: tuple[PointsPlan, ...]
    size: str
    paired: bool = False

    @property
    def fields(self) -> list[Field]:
        """Every quantity that is printed."""
        held = [setting.field for setting in self.fixed] + [axis.field for axis in self.families]
        return [*held, *self.horizontal.fields, *self.vertical.fields]


@dataclass(frozen=True)
class DiagramPlan:
    """A family that is only a field gets round values. `path` lists positions in `states`."""

    header: Header
    model: Model
    horizontal: ScalePlan
    vertical: ScalePlan
    families: tuple[Axis | Field, ...]
    states: tuple[StatePlan, ...]
    path: tuple[int, ...]
    size: str
    asked: frozenset[str] = frozenset()
    """The families that the spec names itself."""

    @property
    def fields(self) -> list[Field]:
        """Every quantity that is printed."""
        families = [family.field if isinstance(family, Axis) else family for family in self.families]
        return [*self.horizontal.fields, *self.vertical.fields, *families]


ItemPlan = TablePlan | ChartPlan | DiagramPlan


@dataclass(frozen=True)
class CheckPlan:
    title: str
    source: str
    role: str
    inputs: tuple[Series, ...]
    published: Series
    tolerance: Tolerance
    disagreement: str
    point: str
    mean: bool


@dataclass(frozen=True)
class VerificationPlan:
    """`name` begins the IDs of the frame's tables. It stays the same when a book puts a refit in a model's place."""

    model: Model
    name: str
    checks: tuple[CheckPlan, ...]
    errata: tuple[Erratum, ...]
    errata_notes: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def own_parameters(self) -> dict[str, Parameter]:
        """Those that no other model's table lists."""
        definition = self.model.definition
        elsewhere = set(definition.shared) - set(definition.changed)
        return {name: parameter for name, parameter in definition.parameters.items() if name not in elsewhere}

    def table_id(self, kind: str) -> str | None:
        """The ID of one of the frame's tables for this model, or None if it would be empty."""
        parameters = self.own_parameters
        content = dict(zip(FRAME_TABLES, (self.model.ranges, self.checks, self.errata, parameters), strict=True))
        return re.sub(r"[^\w.-]+", "-", f"{self.name}-{kind}") if content[kind] else None


@dataclass(frozen=True)
class ChapterPlan:
    """A chapter with `models` is a volume: it gets the frame of method, range, tables, charts and verification."""

    title: str
    text: Prose | None
    items: tuple[ItemPlan | Prose, ...]
    examples: tuple[ItemPlan | Prose, ...] = ()
    models: tuple[VerificationPlan, ...] = ()

    @property
    def parts(self) -> tuple[ItemPlan | Prose, ...]:
        return ((self.text,) if self.text else ()) + self.items + self.examples


@dataclass(frozen=True)
class BookPlan:
    """`single` is set where one item is built alone, with no title page or contents."""

    id: str
    title: str
    chapters: tuple[ChapterPlan, ...]
    references: Mapping[str, Reference]
    subtitle: str = ""
    author: str = ""
    edition: str = ""
    date: str = ""
    paper: str = "letter"
    single: bool = False
    warnings: tuple[str, ...] = ()
    style: HouseStyle = dataclasses.field(default_factory=HouseStyle)

    @property
    def items(self) -> list[ItemPlan]:
        return [part for chapter in self.chapters for part in chapter.parts if not isinstance(part, Prose)]

    @property
    def tables(self) -> list[TablePlan]:
        return [item for item in self.items if isinstance(item, TablePlan)]
