/** How each kind of series is drawn. */
import { type Point, runs, type Series } from "./figure";

export interface Scales {
  x: (value: number) => number;
  y: (value: Point[1] | undefined) => number;
}

const round = (pixels: number) => Math.round(pixels * 10) / 10;

function corners(run: Point[], stepped: boolean, at: (point: Point) => [number, number]): string[] {
  const places = run.map(at).map((place) => place.map(round));
  return places.flatMap(([x, y], index) =>
    stepped && index ? [`${x},${places[index - 1]?.[1]}`, `${x},${y}`] : [`${x},${y}`],
  );
}

function outline({ kind, points }: Series, { x, y }: Scales): string {
  const each = (draw: (across: number, up: number) => string) =>
    points.map((point) => (point[1] == null ? "" : draw(round(x(point[0])), round(y(point[1]))))).join("");
  const lower = (run: Point[]) => corners(run, kind !== "line", (point) => [x(point[0]), y(point[1])]);
  const upper = (run: Point[]) => corners(run, true, (point) => [x(point[0]), y(point[2])]).reverse();
  switch (kind) {
    case "buys":
      return each((across, up) => `M${across},${up - 6}l6,11h-12z`);
    case "sells":
      return each((across, up) => `M${across},${up + 6}l6,-11h-12z`);
    case "dots":
      return each((across, up) => `M${across - 3.5},${up}a3.5,3.5 0 1 0 7,0a3.5,3.5 0 1 0 -7,0`);
    case "bars": {
      const width = round(Math.max(1, (x(points[1]?.[0] ?? 0) - x(points[0]?.[0] ?? 0)) * 0.8));
      return each((across, up) => `M${across},${y(0)}V${up}h${-width}V${y(0)}z`);
    }
    case "band":
      return runs(points)
        .map((run) => `M${[...lower(run), ...upper(run)].join("L")}z`)
        .join("");
    default:
      return runs(points)
        .map((run) => `M${lower(run).join("L")}h0.1`)
        .join("");
  }
}

export const seriesClass = ({ kind, tone, dashed }: Series) =>
  `${kind} tone-${tone}${dashed ? " dashed" : ""}`;

export function Shape({ series, scales }: { series: Series; scales: Scales }) {
  return <path class={seriesClass(series)} d={outline(series, scales)} />;
}
