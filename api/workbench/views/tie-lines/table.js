// The measured tie lines: a pasted table, a file or a stored dataset, drawn as soon as it is read.
import { fill } from "../../page/dom.js";
import { actions, button, note, stack } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { warnings } from "../../page/warnings.js";
import { liquidsPlot } from "../../plots/liquids.js";
import { plot } from "../../plots/plot.js";
import { post } from "../../server/calls.js";
import { dataSource } from "../../sheets/data.js";
import { counted } from "../../words/numbers.js";
import { PUBLISHED_TABLE } from "./examples.js";

const BASES = { "": "As the table says", mole: "Mole", mass: "Mass", volume: "Volume" };
const TIE_LINE_SHEET = {
  path: "datasets/preview",
  query: () => ({ type: "tie_lines" }),
  fields: ["temperature", "weight", "remarks"],
  options: (form) => [
    form.text("components"),
    form.choice("basis", BASES),
    form.number("temperature_c", { help: "For a table that states none." }),
  ],
};

function kindOf({ cloud_point, liquids }) {
  if (cloud_point) return "cloud point";
  return liquids?.length === 3 ? "triangle" : "tie line";
}

/** Such as "8 tie lines, 1 triangle of A + B + C, in mass fractions". */
function described({ components, basis, observations }) {
  const kinds = observations.map(kindOf);
  const counts = [...new Set(kinds)].map((kind) => counted(kinds.filter((each) => each === kind).length, kind));
  return `${counts.join(", ")} of ${components.join(" + ")}, in ${basis} fractions`;
}

export function tieLineTable(draft, onData) {
  const summary = stack();
  const picture = plot("The measured tie lines", 340);
  const problems = problemBox();
  const placeholder = PUBLISHED_TABLE.split("\n").slice(0, 5).join("\n");
  const source = dataSource(draft, {
    kind: TIE_LINE_SHEET,
    prompt: "Drop a table of tie lines",
    pasteField: { label: "The table, with its title and headings", placeholder },
    pasteFirst: true,
    keptAs: "tie-lines",
    onData: () => problems.attempt(show),
  });

  async function show() {
    picture.element.hidden = true;
    onData(source.data());
    fill(
      summary,
      source.isEmpty() && actions(button("Try a published table", () => source.paste(PUBLISHED_TABLE), "link")),
    );
    if (!source.data()) return;
    const { components, basis, observations } = source.data();
    const found = note(`${described(source.data())}.`, "done");
    fill(summary, found);
    if (components.length > 3) return;
    const diagram = await post("lle/diagram", {
      components: components.map((name) => ({ name })),
      basis,
      observations,
    });
    fill(summary, found, warnings(diagram.warnings));
    picture.element.hidden = false;
    await picture.draw(liquidsPlot(diagram));
  }

  return {
    element: stack(source.element, summary, problems.element),
    picture: picture.element,
    data: source.data,
    inOneLine: () => described(source.data()),
    restore: source.restore,
    stored: () => source.stored(() => source.data().components.join(" + ")),
  };
}
