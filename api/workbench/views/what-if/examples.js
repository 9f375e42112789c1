// Two formulations to open the view with. They have every slope, so that every control has something to show.
const ILLUSTRATIVE = "This is an example with made-up numbers. Fit your own scan to ask about your own chemicals.";
const sizes = (molar_mass_g_per_mol, head_area_angstrom2) => ({
  molar_mass_g_per_mol,
  head_area_angstrom2,
  density_g_per_ml: 1,
});

const BLEND = {
  surfactants: [
    {
      name: "Example sulfate",
      wt_pct: 1,
      ...sizes(740, 60),
      family: "extended",
      characteristic_curvature: 0,
      optimum_solubilization_ratio: 14,
    },
    {
      name: "Example sulfonate",
      wt_pct: 0.5,
      ...sizes(330, 56),
      family: "anionic",
      characteristic_curvature: -1,
      optimum_solubilization_ratio: 8,
    },
  ],
  cosolvents: [
    {
      name: "Example alcohol",
      wt_pct: 2,
      ...sizes(74, 30),
      k_oil: 0.2,
      k_surfactant: 11,
      k_oil_temperature_c: 55,
      k_oil_eacn: 10,
      k_oil_enthalpy_kj_per_mol: 30,
      hld_per_wt_pct: -0.05,
      ratio_slope_per_wt_pct: -0.1,
    },
  ],
  oil: { name: "n-decane" },
  oil_fraction: 0.5,
  temperature_c: 55,
  effective_salinity: { calcium_slope: 0.5 },
  model: {
    type: "hld_nac",
    optimum_salinity: 41000,
    optimum_solubilization_ratio: 12,
    length_angstrom: 24,
    temperature_coefficient_per_k: 0.005,
    eacn_coefficient: 0.1,
    pressure_coefficient_per_mpa: 0.004,
    ratio_slopes: { per_k: -0.003, per_eacn: -0.05, per_mpa: -0.002 },
  },
};

const WITH_SOAP = {
  ...BLEND,
  oil: { name: "Example crude", eacn: 10, acid_number_mg_koh_per_g: 1.2, density_g_per_ml: 0.87 },
  oil_fraction: 0.3,
  soap: { conversion: 0.6, optimum_salinity: 8000, optimum_solubilization_ratio: 20, ...sizes(400, 45) },
};

const example = (key, name, formulation, salinity) => ({
  example: key,
  name,
  formulation,
  salinity,
  exchange: { micelle_constant_ml_per_meq: 0.45 },
  notes: ILLUSTRATIVE,
  isExample: true,
});

// Links name an example and carry only their changes, so one whose numbers change needs a new key.
export const EXAMPLES = {
  blend: example("blend", "Example: a blend with decane", BLEND, 43000),
  soap: example("soap", "Example: an acidic crude with alkali", WITH_SOAP, 32000),
};
