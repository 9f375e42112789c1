"""One HLD-NAC system at other values of L, S*, σ* and Huh's constant, keeping all that those leave alone."""

from dataclasses import replace

from solvers.deadline import check_deadline
from solvers.microemulsion.flash import Equilibrium, flash_films
from solvers.microemulsion.kernels.partition import Partition
from solvers.microemulsion.system import Cells, HldNac, Optimum, System


class Variations:
    """Any soap has the surfactant's own S* and σ*. Cells with one array of oil differ only in their salinities."""

    def __init__(self, base: System) -> None:
        assert isinstance(base.model, HldNac) and base.model.ratio is not None
        self._base, self._model, self._ratio = base, base.model, base.model.ratio
        self._known: dict[int, tuple[Cells, Partition, Optimum]] = {}

    @staticmethod
    def serve(system: System) -> bool:
        """Whether HLD depends on S* only through ln(S/S*), and the film's size is given as σ*."""
        model = system.model
        return (
            isinstance(model, HldNac)
            and model.ratio is not None
            and model.hld.optimum_salinity is not None
            and bool(model.hld.coefficients.ionic.all())
            and system.effective_salinity is None
        )

    def system(self, length: float, salinity: float, ratio: float, huh_constant: float) -> System:
        soap = self._model.soap
        model = HldNac(
            hld=replace(self._model.hld, optimum_salinity=salinity),
            nac=self._model.nac._replace(length=length),
            ratio=replace(self._ratio, measured=ratio),
            lobes=self._model.lobes,
            soap=None if soap is None else soap._replace(ratio=ratio),
        )
        return replace(self._base, model=model, tension=self._base.tension._replace(huh_constant=huh_constant))

    def flash(self, system: System, cells: Cells) -> Equilibrium:
        """`system` is one of these variations."""
        check_deadline()
        if id(cells.oil) not in self._known:
            # The cells are kept, so that no other array can take their oil's id.
            self._known[id(cells.oil)] = cells, self._base.partition_in(cells), self._base.optimum_in(cells)
        _, partition, (curve, ratio) = self._known[id(cells.oil)]
        model = system.model
        assert isinstance(model, HldNac) and model.ratio is not None and ratio is not None
        curve = curve._replace(optimum=model.hld.optimum_salinity)
        optimum = Optimum(curve, ratio * (model.ratio.measured / self._ratio.measured))
        return flash_films(system, cells, partition, cells.salinity, optimum, curve.at(cells.salinity))
