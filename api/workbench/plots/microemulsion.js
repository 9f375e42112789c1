// A microemulsion's ternary diagram.
import { ternaryPlot } from "./ternary.js";

export function microemulsionTernary(diagram, isWhole) {
  const point = ({ brine, oil, surfactant }) => [brine, oil, surfactant];
  const triangle = diagram.tie_triangle?.map(point) ?? [];
  const scene = {
    triangles: triangle.length ? [[...triangle, triangle[0]]] : [],
    tieLines: diagram.tie_lines.map((line) => [point(line.microemulsion), point(line.excess)]),
    binodals: diagram.binodals.map((binodal) => binodal.points.map(point)),
    plaitPoints: [diagram.plait_points.map(point)],
    feed: [[point(diagram.feed)]],
  };
  return ternaryPlot(scene, ["Brine", "Oil", "Surfactant"], isWhole);
}
