// A plot with hover values and zoom, drawn by the plotly.js that the server has.
import { fill, h } from "../page/dom.js";
import { COLOURS } from "../words/tables.js";

const MARGIN = { l: 68, r: 14, t: 10, b: 44, autoexpand: false };
const CONFIG = {
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};
let loading = null;

export const faded = (colour, opacity) =>
  colour +
  Math.round(255 * opacity)
    .toString(16)
    .padStart(2, "0");

/** Plotly reads tags, entities and %{…} in its labels. Every name that a user gave has to pass through here. */
export const asText = (text) => text.replace(/[&<>%$]/g, (character) => `&#${character.charCodeAt(0)};`);

export function loadPlotly() {
  loading ??= new Promise((resolve, reject) => {
    function onerror() {
      loading = null;
      reject(new Error("The plots could not be loaded from the server."));
    }
    document.head.append(h("script", { src: "workbench/plotly.js", onload: () => resolve(window.Plotly), onerror }));
  });
  return loading;
}

export const axis = (title, more) => ({
  title: { text: asText(title), standoff: 6, font: { size: 12 } },
  gridcolor: COLOURS.grid,
  linecolor: COLOURS.guide,
  showline: true,
  zeroline: false,
  ticks: "outside",
  ticklen: 3,
  exponentformat: "none",
  separatethousands: true,
  hoverformat: ",.4~r",
  ...more,
});

export const logAxis = (title, more) =>
  axis(title, { type: "log", dtick: 1, tickformat: "~g", hoverformat: ".2~r", ...more });

/** From the least to the greatest, with a little room. An axis is set by its data, and never by their bands. */
export function rangeAround(values, room = 0.05) {
  const least = Math.min(...values);
  const greatest = Math.max(...values);
  const margin = room * (greatest - least || Math.abs(greatest) || 1);
  return [least - margin, greatest + margin];
}

export const clamp = (value, [least, greatest]) => Math.min(greatest, Math.max(least, value));

/** Joins several lines into one trace's points, with a gap after each. */
export const withGaps = (lines) => lines.flatMap((points) => [...points, null]);

/**
 * `draw` takes { traces, layout, keys, maxHeight }. A key is { label, colour, mark }, and its mark is line, dash, dot, ring or area.
 * It also takes null, which a plot's maker returns where there would be a single dot, and then hides the plot.
 * `moveCursor("x", value)` moves a line across the plot without drawing anything else again.
 */
export function plot(description, height = 340, onPointClicked = () => {}) {
  const canvas = h("div.canvas", { style: `height: ${height}px` });
  const legend = h("div.legend");
  const cursorLine = h("div.cursor", { hidden: true });
  const element = h("figure.plot", { ariaLabel: description }, legend, h("div.frame", canvas, cursorLine));
  let cursor = null;

  async function draw(content) {
    element.hidden = !content;
    if (!content) return;
    const { traces, layout, keys = [], maxHeight = height } = content;
    const ownHeight = Math.min(height, maxHeight);
    canvas.style.height = `${ownHeight}px`;
    const Plotly = await loadPlotly();
    const isFirst = !canvas.layout;
    fill(
      legend,
      keys.map(({ label, colour, mark }) => h("span", h(`i.${mark}`, { style: `color: ${colour}` }), label)),
    );
    await Plotly.react(canvas, traces, { ...baseLayout(canvas.clientWidth || 600, ownHeight), ...layout }, CONFIG);
    if (isFirst) {
      canvas.on("plotly_afterplot", placeCursor);
      canvas.on("plotly_click", ({ points }) => onPointClicked(points[0]));
    }
    placeCursor();
  }

  function moveCursor(direction, value) {
    cursor = { direction, value };
    placeCursor();
  }

  function placeCursor() {
    if (!cursor || !canvas.layout) return;
    const { width, margin, xaxis, yaxis } = canvas.layout;
    const [start, stop] = (cursor.direction === "x" ? xaxis : yaxis).range;
    const share = (cursor.value - start) / (stop - start);
    const across = width - margin.l - margin.r;
    const down = height - margin.t - margin.b;
    const box =
      cursor.direction === "x"
        ? { left: margin.l + share * across, top: margin.t, width: 1.5, height: down }
        : { left: margin.l, top: margin.t + (1 - share) * down, width: across, height: 1.5 };
    for (const [side, pixels] of Object.entries(box)) cursorLine.style[side] = `${pixels}px`;
    cursorLine.hidden = !(share >= 0 && share <= 1);
  }

  new ResizeObserver(() => {
    const width = canvas.clientWidth;
    if (canvas.layout && width && width !== canvas.layout.width) window.Plotly.relayout(canvas, { width });
  }).observe(canvas);

  return { element, draw, moveCursor };
}

/** The element of a plot that is drawn once. */
export async function drawn(description, content, height) {
  const picture = plot(description, height);
  await picture.draw(content);
  return picture.element;
}

function baseLayout(width, height) {
  return {
    width,
    height,
    margin: { ...MARGIN },
    showlegend: false,
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: COLOURS.given },
    hovermode: "closest",
    hoverlabel: { bgcolor: "white", bordercolor: COLOURS.guide, font: { color: COLOURS.given }, namelength: -1 },
    // On a touch screen a drag has to scroll the page. The toolbar turns zooming on.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
}
