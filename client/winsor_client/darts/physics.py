"""The adapter: an open-DARTS physics whose operators are filled from Winsor's batch route.

open-DARTS interpolates its operators between nodes on a grid of states. A state is the pressure and a position on the
`Axes`. Its "kmol" is here a cubic metre at the reference pressure.

One fluid may be `microemulsion` at a node and `excess_brine` at the next, so a phase's own mobility cannot be
interpolated. The table holds the total mobility, and each phase's share of each chemical's flow. A well's fluid is one
phase, so its rates are totals. open-DARTS needs a trace of everything: a mixture has about 1e-9 of each chemical at
least, and a millionth of the flow out of a cell has the cell's overall composition.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from darts.interpolators import operator_set_evaluator_iface
from darts.physics.base.physics import PhysicsBase
from darts.physics.base.property_container import PropertyContainer
from numpy.typing import NDArray

from winsor_client.darts.axes import Axes
from winsor_client.darts.chemistry import PHASES, Chemistry, Floats, Mixture
from winsor_client.darts.table import TiledTable

REFERENCE_BAR, COMPRESSIBILITY_PER_BAR = 100.0, 1e-6
# The operators are linear in pressure, so one step spans it.
PRESSURE_STEP_BAR = 1000.0
# open-DARTS clips a state at ten times the origin, and a clipped cell never converges. So a mixture has a trace of
# each component, and a background of each flows even where all of it is trapped or adsorbed.
ORIGIN, BACKGROUND, TRACE = 1e-13, 1e-10, 1e-9
# Pure oil would have no salinity to solve for. So this share of the flow has the cell's own make-up, and every cell
# stores salt as if it had this much more brine.
SEEPAGE, EXTRA_BRINE = 1e-6, 1e-5
# Its wheel has engines for up to eight components.
MOST_COSOLVENTS = 4
# A retention under this share of a step is not worth the many nodes that it would take.
LEAST_SHARE_OF_STEP = 0.1
KG_PER_M3 = 1000.0
WELL_PHASE = PHASES.index("excess_brine")


class WinsorPhysics(PhysicsBase):  # type: ignore[misc]
    """Set it as a `DartsModel`'s `physics`. `steps` holds the table's step in each of the chemistry's inputs."""

    well_ctrl_operators: Any

    def __init__(self, chemistry: Chemistry, steps: Mixture, timer: Any) -> None:
        self.chemistry = chemistry
        longest_steps = chemistry.as_cell(steps)
        count = len(chemistry.cosolvents)
        if count > MOST_COSOLVENTS:
            raise ValueError(f"open-DARTS has room for {MOST_COSOLVENTS} co-solvents, not {count}.")
        if not (longest_steps > 0.0).all():
            raise ValueError(f"The table needs a positive step in each of {', '.join(chemistry.inputs)}.")
        if chemistry.retained > LEAST_SHARE_OF_STEP * steps.surfactant:
            # Without a node where the rock is full, what it keeps would flow on down to the node below.
            nodes = math.ceil(chemistry.retained / steps.surfactant)
            longest_steps[chemistry.inputs.index("surfactant")] = chemistry.retained / nodes
        water_residual, oil_residual = chemistry.residuals()
        self._axes = Axes(longest_steps, bends=[oil_residual, 1.0 - water_residual])
        components = [*chemistry.inputs[:-1], "salt", "water"]
        super().__init__(
            components,
            list(PHASES),
            timer,
            axes_step=[PRESSURE_STEP_BAR, *self._axes.steps],
            axes_origin=[0.0, *[ORIGIN] * len(longest_steps)],
            epsilon_z=ORIGIN,
            extrapolation_flag=False,
        )
        # It only describes the components to open-DARTS. Nothing is flashed with it.
        self.add_property_region(_Components(list(PHASES), components, np.ones(len(components)), temperature=300.0))
        self._table = TiledTable(self._flash_nodes, _tile_shape(count))

    def composition(self, mixture: Mixture) -> list[float]:
        """A state without its pressure, as initial conditions and an injector's `inj_composition` take it."""
        return list(np.maximum(self._axes.position(self.chemistry.as_cell(mixture)), TRACE).tolist())

    def cells(self, states: Floats) -> Floats:
        """From rows of open-DARTS's states, such as `engine.X`, to the chemistry's cells."""
        return _at_most_full(self._axes.cells(np.where(states[:, 1:] > 2.0 * TRACE, states[:, 1:], 0.0)))

    def amounts(self, components: Floats) -> Floats:
        """From open-DARTS's components, on the last axis, to `chemistry.carried` and then salinity times brine."""
        salt = components[..., -2:-1]
        water = components[..., -1:]
        return np.concatenate([components[..., :-2], water + salt, salt / self._axes.salt_per_salinity], axis=-1)

    def stored(self, states: Floats) -> Floats:
        """Each component's amount per pore volume, with what the rock holds. A row for each state."""
        volumes = self._axes.cells(states[:, 1:])[:, :-1]
        brine = 1.0 - volumes.sum(axis=1)
        return _compression(states) * _with_salt(
            np.column_stack([volumes, brine]), (brine + EXTRA_BRINE) * states[:, -1]
        )

    def flowing(self, operators: Floats) -> Floats:
        """Each component's mobility in 1/cP, from one cell's values in `engine.op_vals_arr`."""
        at = self._layout
        fluxes = operators[at.FLUX_OP : at.DENS_OP].reshape(self.nph, self.nc)
        return operators[at.LAMBDA_OP : at.SAT_OP] @ fluxes

    def set_operators(self) -> None:
        super().set_operators()
        # The stock operators say where each term goes.
        self._layout = self.reservoir_operators[0]
        self._control_layout = self.well_ctrl_operators
        self.reservoir_operators[0] = _Operators(self._fill_reservoir, self.n_ops)
        self.well_operators = _Operators(self._fill_well, self.n_ops)
        self.well_ctrl_operators = _Operators(self._fill_controls, self._control_layout.n_ops)
        self.thermal_var_operator = _Operators(lambda _states, _values: None, 1)

    def _flash_nodes(self, nodes: NDArray[np.int64]) -> Floats:
        """For each node and phase: saturation, density, all the phases' mobility, and the phase's part of the flow."""
        positions = nodes * self._axes.steps
        cells = _at_most_full(self._axes.cells(positions))
        saturations, densities, mobilities, compositions = self.chemistry.phases(cells)
        # A phase's name can change between two nodes. Its mobility times its composition, each interpolated, would
        # dip there. The total mobility and each component's share of the flow do not.
        total = mobilities.sum(axis=1, keepdims=True)
        shares = (1.0 - SEEPAGE) * mobilities / total + SEEPAGE * saturations
        flows = shares[..., None] * _with_salt(compositions, compositions[..., -1] * positions[:, -1:])
        flows += BACKGROUND * shares[..., None]
        mean_density = np.nansum(saturations * densities, axis=1, keepdims=True)
        densities = KG_PER_M3 * np.where(np.isnan(densities), mean_density, densities)
        return np.dstack([saturations, densities, np.broadcast_to(total, saturations.shape), flows])

    def _look_up(self, states: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The four parts of `_flash_nodes`, in its order."""
        nodes = np.rint((states[:, 1:] - ORIGIN) / self._axes.steps).astype(np.int64)
        found = self._table.at(nodes)
        return found[..., 0], found[..., 1], found[..., 2], found[..., 3:]

    def _fill_reservoir(self, states: Floats, values: Floats) -> None:
        saturations, densities, mobilities, flows = self._look_up(states)
        self._fill(states, values, saturations, densities, mobilities, _compression(states)[..., None] * flows)

    def _fill_well(self, states: Floats, values: Floats) -> None:
        """Nothing slips or adsorbs in a well, so that an injector delivers just the mixture that it was given."""
        saturations, densities, mobilities, _ = self._look_up(states)
        one_phase = np.eye(self.nph)[WELL_PHASE]
        mean_density = (saturations * densities).sum(axis=1, keepdims=True)
        flows = one_phase[:, None] * self.stored(states)[:, None]
        self._fill(states, values, one_phase, mean_density, one_phase * mobilities, flows)

    def _fill(
        self, states: Floats, values: Floats, saturations: Floats, densities: Floats, mobilities: Floats, flows: Floats
    ) -> None:
        at = self._layout
        values[:, at.ACC_OP : at.FLUX_OP] = self.stored(states)
        values[:, at.FLUX_OP : at.DENS_OP] = flows.reshape(len(states), -1)
        values[:, at.DENS_OP : at.UPSAT_OP] = _compression(states)
        values[:, at.UPSAT_OP : at.GRAD_OP] = saturations
        values[:, at.GRAV_OP : at.PC_OP] = densities
        values[:, at.MULT_OP] = 1.0
        values[:, at.LAMBDA_OP : at.SAT_OP] = mobilities
        values[:, at.SAT_OP : at.ENTH_OP] = saturations
        values[:, at.PRES_OP] = states[:, 0]

    def _fill_controls(self, states: Floats, values: Floats) -> None:
        """The molar, mass and volumetric rates of a well's one phase, and its pressure."""
        saturations, densities, mobilities, _ = self._look_up(states)
        at = self._control_layout
        mobility = mobilities[:, WELL_PHASE]
        for kind, per_volume in enumerate([_compression(states)[:, 0], (saturations * densities).sum(axis=1), 1.0]):
            values[:, at.epm_rate_ctrl_ops_offset + kind * self.nph + WELL_PHASE] = per_volume * mobility
        values[:, at.state_ctrl_ops_offset] = states[:, 0]


class _Components(PropertyContainer):  # type: ignore[misc]
    def check_properties(self) -> bool:
        return True


class _Operators(operator_set_evaluator_iface):  # type: ignore[misc]
    """`fill` gets a row for each state, and a row of zeros for each one's operators."""

    def __init__(self, fill: Callable[[Floats, Floats], None], n_ops: int) -> None:
        super().__init__()
        self._fill, self.n_ops = fill, n_ops

    def evaluate(self, state: Any, values: Any) -> int:
        return self.evaluate_batch(state, 1, values, len(values))

    def evaluate_batch(self, states: Any, n_points: int, values: Any, n_ops: int) -> int:
        rows = np.asarray(values).reshape(n_points, n_ops)
        rows[:] = 0.0
        self._fill(np.asarray(states).reshape(n_points, -1), rows)
        return 0


def _tile_shape(cosolvents: int) -> list[int]:
    """Nodes along oil, surfactant, each co-solvent and salinity. A tile has a few thousand in all."""
    return [8, 8, *[4 if cosolvents == 1 else 2] * cosolvents, 8]


def _compression(states: Floats) -> Floats:
    return 1.0 + COMPRESSIBILITY_PER_BAR * (states[:, :1] - REFERENCE_BAR)


def _with_salt(volumes: Floats, salt: Floats) -> Floats:
    """Divide the brine, which is last on the last axis, into this salt and water."""
    return np.concatenate([volumes[..., :-1], salt[..., None], (volumes[..., -1] - salt)[..., None]], axis=-1)


def _at_most_full(cells: Floats) -> Floats:
    """A tile reaches past the ends of the axes, and Newton's tolerance lets a cell do so slightly."""
    volumes = np.maximum(cells[:, :-1], 0.0)
    return np.column_stack([volumes / np.maximum(volumes.sum(axis=1, keepdims=True), 1.0), cells[:, -1]])
