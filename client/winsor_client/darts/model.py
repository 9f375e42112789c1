"""Run a `Flood` on open-DARTS, fully implicitly."""

import contextlib
import io
import tempfile
from collections.abc import Callable

import numpy as np
from darts.engines import redirect_darts_output, well_control_iface
from darts.linear_solvers import SuperLUSolverSpec
from darts.models.darts_model import DartsModel
from darts.reservoirs.struct_reservoir import StructReservoir

from winsor_client.darts.chemistry import Floats, Mixture
from winsor_client.darts.flood import Flood, History
from winsor_client.darts.physics import REFERENCE_BAR, WinsorPhysics
from winsor_client.errors import WinsorError

Progress = Callable[[float, float], object]

NEWTON_TOLERANCE, MOST_NEWTON_ITERATIONS = 1e-5, 30
# Of the longest time step.
FIRST_STEP, SHORTEST_STEP = 1e-2, 1e-7
# A run that cuts more steps than this would crawl on for hours.
MOST_CUTS = 1000
# A well is this share of a cell's width, and holds this share of the pore volume.
WELL_WIDTH, WELL_VOLUME = 0.05, 1e-5
# Of its perforation's. With far more, the drop in pressure along a core's well would be lost in rounding.
WELL_CONDUCTANCE = 10.0


class FloodStopped(WinsorError):
    """open-DARTS cut its time step to nothing, or too often."""


def simulate(flood: Flood, on_progress: Progress | None = None) -> History:
    """`on_progress` gets the pore volumes injected and the share of the oil recovered, after each time step."""
    chemistry = flood.chemistry
    mixtures = [flood.initial, *(stage.injected for stage in flood.stages)]
    # A mistake in the request is best found before the engine starts.
    chemistry.describe(np.array([chemistry.as_cell(mixture) for mixture in mixtures]))
    redirect_darts_output("")
    with tempfile.TemporaryDirectory() as folder:
        with contextlib.redirect_stdout(io.StringIO()):
            model = _Model(flood, on_progress)
            model.init(verbose=0)
            model.set_output(output_folder=folder, save_initial=False, verbose=0)
        initial = model.in_place()
        injected = np.sum([model.inject(stage.injected, stage.pore_volumes) for stage in flood.stages], axis=0)

    cells = model.physics.cells(np.concatenate(model.map_states))
    maps = dict(zip(chemistry.inputs, cells.T, strict=True)) | chemistry.describe(cells)
    names = [*chemistry.carried, "salt"]
    statistics = model.nonlinear_solver.stats

    def by_name(components: Floats) -> dict[str, float]:
        return dict(zip(names, model.physics.amounts(components).tolist(), strict=True))

    return History(
        flood=flood,
        pore_volumes=np.array(model.pore_volumes),
        produced=dict(zip(names, model.physics.amounts(np.array(model.produced)).T, strict=True)),
        initial=by_name(initial),
        injected=by_name(injected),
        remaining=by_name(model.in_place()),
        map_pore_volumes=np.array(model.map_pore_volumes),
        maps={name: values.reshape(-1, *flood.grid.permeability_md.shape) for name, values in maps.items()},
        cut_steps=statistics.n_timesteps_wasted,
        newton_iterations=statistics.n_newton_total,
    )


class _Model(DartsModel):  # type: ignore[misc]
    """Amounts are of open-DARTS's components, in pore volumes."""

    def __init__(self, flood: Flood, on_progress: Progress | None) -> None:
        super().__init__()
        self._flood, self._on_progress, grid = flood, on_progress, flood.grid
        self._days_per_pore_volume = grid.pore_volume_m3 / flood.rate_m3_per_day
        ny, nx = grid.permeability_md.shape
        permeability = grid.permeability_md.ravel()
        self._dx, self._dy = grid.length_m / nx, grid.width_m / ny
        self.reservoir = StructReservoir(
            self.timer,
            nx=nx,
            ny=ny,
            nz=1,
            dx=self._dx,
            dy=self._dy,
            dz=grid.thickness_m,
            permx=permeability,
            permy=permeability,
            permz=permeability,
            poro=grid.porosity,
            depth=1000.0,
        )
        self.physics: WinsorPhysics = WinsorPhysics(flood.chemistry, flood.table_steps, self.timer)
        self.pore_volumes = [0.0]
        self.produced = [np.zeros(self.physics.nc)]
        self.map_pore_volumes: list[float] = []
        self.map_states: list[Floats] = []

    def set_wells(self) -> None:
        grid = self._flood.grid
        ny, nx = grid.permeability_md.shape
        for name, cell in (("injector", (1, 1, 1)), ("producer", (nx, ny, 1))):
            self.reservoir.add_well(name)
            self.reservoir.add_perforation(name, cell, well_diameter=WELL_WIDTH * min(self._dx, self._dy))
            # The defaults suit a field. Beside a core, such a well would hold more than the rock.
            well = self.reservoir.get_well(name)
            well.segment_volume = WELL_VOLUME * grid.pore_volume_m3
            _, _, well_index, _ = well.perforations[0]
            well.well_transmissibility = WELL_CONDUCTANCE * well_index

    def set_solver(self) -> None:
        longest = self._flood.longest_step_pore_volumes * self._days_per_pore_volume
        self.ts_control.dt_max = longest
        self.ts_control.dt_first, self.ts_control.dt_min = FIRST_STEP * longest, SHORTEST_STEP * longest
        if self._flood.grid.is_core:
            self.linear_solver.spec = SuperLUSolverSpec()
        super().set_solver()
        self.nonlinear_solver.spec.tolerance = NEWTON_TOLERANCE
        self.nonlinear_solver.spec.max_iterations = MOST_NEWTON_ITERATIONS

    def set_initial_conditions(self) -> None:
        state = dict(zip(self.physics.vars, self._state_of(self._flood.initial), strict=True))
        self.physics.set_initial_conditions_from_array(self.reservoir.mesh, state)

    def set_well_controls(self) -> None:
        self._control_injector(self._flood.stages[0].injected)
        self.physics.set_well_controls(
            self.reservoir.get_well("producer").control, well_control_iface.BHP, False, REFERENCE_BAR
        )

    def inject(self, mixture: Mixture, pore_volumes: float) -> Floats:
        """Run one stage. What it returns is what was asked for, so that a balance checks the injector too."""
        self._control_injector(mixture)
        days = pore_volumes * self._days_per_pore_volume
        first = self.ts_control.dt_first
        try:
            self.run(
                days, first, save_well_data=False, save_well_data_after_run=False, save_reservoir_data=False, verbose=0
            )
        except AssertionError as error:
            raise FloodStopped(f"open-DARTS stopped at {self.pore_volumes[-1]:.4g} pore volumes. {error}") from error
        return pore_volumes * self.physics.stored(np.array([self._state_of(mixture)]))[0]  # type: ignore[no-any-return]

    def in_place(self) -> Floats:
        return self.physics.stored(self._states()[: self.reservoir.n]).mean(axis=0)  # type: ignore[no-any-return]

    def after_converged_timestep(self) -> None:
        flood = self._flood
        now = self.physics.engine.t / self._days_per_pore_volume
        if self.nonlinear_solver.stats.n_timesteps_wasted > MOST_CUTS:
            raise FloodStopped(f"open-DARTS had cut {MOST_CUTS:,} time steps by {now:.4g} pore volumes.")
        step = now - self.pore_volumes[-1]
        if step > 1e-12:
            self.pore_volumes.append(now)
            self.produced.append(self.produced[-1] + step * self._production_m3_per_day() / flood.rate_m3_per_day)
        if now / flood.pore_volumes * flood.maps > len(self.map_states) + 1.0 - 1e-9:
            self.map_pore_volumes.append(now)
            self.map_states.append(self._states()[: self.reservoir.n])
        if self._on_progress:
            oil = self.produced[-1][self.physics.components.index("oil")]
            self._on_progress(now, oil / flood.initial.oil)

    def _production_m3_per_day(self) -> Floats:
        """By Darcy's law at the perforation, and so apart from what the cells are seen to lose."""
        producer = self.reservoir.get_well("producer")
        states = self._states()
        _, cell, well_index, _ = producer.perforations[0]
        operators = np.asarray(self.physics.engine.op_vals_arr).reshape(-1, self.physics.n_ops)[cell]
        drawdown: float = states[cell, 0] - states[producer.well_body_idx, 0]
        return float(well_index) * drawdown * self.physics.flowing(operators)

    def _control_injector(self, mixture: Mixture) -> None:
        control = self.reservoir.get_well("injector").control
        rate = self._flood.rate_m3_per_day
        composition = self.physics.composition(mixture)
        self.physics.set_well_controls(control, well_control_iface.MOLAR_RATE, True, rate, inj_composition=composition)

    def _state_of(self, mixture: Mixture) -> list[float]:
        return [REFERENCE_BAR, *self.physics.composition(mixture)]

    def _states(self) -> Floats:
        """The reservoir's cells, and then the wells'."""
        return np.array(self.physics.engine.X).reshape(-1, self.physics.n_vars)
