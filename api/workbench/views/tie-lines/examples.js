// A made-up system of the commonest kind: two liquids that hardly mix, and a third that mixes with both.
export const ORDINARY_SYSTEM = {
  key: "ordinary",
  title: "An ordinary system (NRTL)",
  about: "Made-up parameters: water and a solvent that hardly mix, and a solute that mixes with both.",
  request: {
    components: [{ name: "water" }, { name: "solvent" }, { name: "solute" }],
    model: {
      type: "nrtl",
      tau: [
        [0, 3.2, 0.9],
        [1.6, 0, 0.5],
        [0.1, -0.3, 0],
      ],
      alpha: 0.2,
    },
    temperature_k: 298.15,
    feed: [0.5, 0.35, 0.15],
  },
};

// As printed in J. Chem. Eng. Data, doi:10.1021/je990331v.
export const PUBLISHED_TABLE = `Heptane (1) + toluene (2) + sulfolane (3), 298.15 K, mole fractions
raffinate\t\textract\t
x1\tx2\tx1\tx2
0.908\t0.083\t0.013\t0.034
0.827\t0.16\t0.013\t0.065
0.739\t0.246\t0.016\t0.106
0.663\t0.32\t0.019\t0.14
0.595\t0.39\t0.02\t0.175
0.525\t0.45\t0.023\t0.216
0.459\t0.505\t0.026\t0.259
0.399\t0.555\t0.03\t0.3
0.317\t0.61\t0.039\t0.365
0.239\t0.629\t0.053\t0.438
`;
