"""How far each of the model's values can be trusted, in words."""

from propbook.core.status import Remark, Status, past_limit
from propbook.models.aerozine.quantities import QUANTITIES


class AerozineRemarks:
    """Every remark that the model can make, with its four limits of temperature, in K, quoted in the texts."""

    def __init__(self, *, T_low: float, T_supported: float, T_liquid: float, T_high: float) -> None:
        cold, supported, hottest_liquid, hot = map(QUANTITIES["T"].quoted, (T_low, T_supported, T_liquid, T_high))
        self.several_phases = Remark(
            Status.ESTIMATE,
            "States with several phases are estimates, backed by no measured compositions, heats of mixing or solid "
            "heat capacities.",
        )
        self.pure = Remark(
            Status.ESTIMATE,
            "Estimates: the pure substances’ vapor pressures were checked only near room temperature and at the "
            "boiling point, and their vapors’ volumes not at all.",
        )
        self.decomposition = Remark(
            Status.ESTIMATE,
            f"Vapor above {hottest_liquid} is an estimate that ignores decomposition.",
            quotes=(hottest_liquid,),
        )
        self.hot_liquid = Remark(
            Status.EXTRAPOLATED, f"Data support the liquid only to {supported}.", quotes=(supported,)
        )
        self.repeated = Remark(
            Status.OK, "Two colder states, both with solid, have this same pressure and vapor fraction."
        )
        self.too_cold = past_limit("The state is colder than", cold)
        self.too_hot = past_limit("The state is hotter than", hot)
        self.no_liquid = Remark(
            Status.NONE,
            f"Above {hottest_liquid} the model gives only vapor, and only up to its dew pressure there.",
            quotes=(hottest_liquid,),
        )
        self.too_thin = Remark(Status.NONE, "The pressure is below the limit of the model.")
        self.incompressible = Remark(Status.NONE, "Without vapor the volume does not fix the state. Give the pressure.")
        self.frozen = Remark(Status.NONE, "The liquid has begun to freeze.")
        self.no_cp = Remark(Status.NONE, "The heat capacity is not given where a phase is forming or vanishing.")
        self.absent = Remark(Status.NONE, "The phase is not present.", expected=True)
        self.only_pure = Remark(Status.NONE, "This is given only for pure hydrazine or pure UDMH.")
