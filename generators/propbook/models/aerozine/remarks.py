"""How far each of the model's values can be trusted, in words."""

from propbook.core.messages import _
from propbook.core.status import Remark, Status
from propbook.models.aerozine.quantities import QUANTITIES


class AerozineRemarks:
    """Every remark that the model can make, with its four limits of temperature, in K, quoted in the texts."""

    def __init__(self, *, T_low: float, T_supported: float, T_liquid: float, T_high: float) -> None:
        cold, supported, hottest_liquid, hot = map(QUANTITIES["T"].quoted, (T_low, T_supported, T_liquid, T_high))
        self.several_phases = Remark(
            Status.ESTIMATE,
            _(
                "States with several phases are estimates, backed by no measured compositions, heats of mixing or "
                "solid heat capacities."
            ),
            says_estimate=True,
        )
        self.pure = Remark(
            Status.ESTIMATE,
            _(
                "Estimates: the pure substances’ vapor pressures were checked only near room temperature and at the "
                "boiling point, and their vapors’ volumes not at all."
            ),
            says_estimate=True,
        )
        self.decomposition = Remark(
            Status.ESTIMATE,
            _("Vapor above {limit} is an estimate that ignores decomposition.", limit=hottest_liquid),
            says_estimate=True,
        )
        self.hot_liquid = Remark(Status.EXTRAPOLATED, _("Data support the liquid only to {limit}.", limit=supported))
        self.repeated = Remark(
            Status.OK, _("Two colder states, both with solid, have this same pressure and vapor fraction.")
        )
        self.too_cold = Remark(Status.NONE, _("The state is colder than {limit}, the limit of the model.", limit=cold))
        self.too_hot = Remark(Status.NONE, _("The state is hotter than {limit}, the limit of the model.", limit=hot))
        self.no_liquid = Remark(
            Status.NONE,
            _("Above {limit} the model gives only vapor, and only up to its dew pressure there.", limit=hottest_liquid),
        )
        self.too_thin = Remark(Status.NONE, _("The pressure is below the limit of the model."))
        self.incompressible = Remark(
            Status.NONE, _("Without vapor the volume does not fix the state. Give the pressure.")
        )
        self.frozen = Remark(Status.NONE, _("The liquid has begun to freeze."))
        self.no_cp = Remark(Status.NONE, _("The heat capacity is not given where a phase is forming or vanishing."))
        self.absent = Remark(Status.NONE, _("The phase is not present."), expected=True)
        self.only_pure = Remark(Status.NONE, _("This is given only for pure hydrazine or pure UDMH."))
