/** The debrief's charts. Unlike the live chart they are SVG, which prints sharply and can have any horizontal axis. */
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { figure as number, price } from "../lib/format";
import { Table } from "../lib/parts";
import { timeOfDay } from "../lib/time";
import {
  clockTicks,
  type Figure,
  isScatter,
  type Point,
  pointAt,
  roundValues,
  timeAt,
  valueRange,
} from "./figure";
import { type Scales, Shape, seriesClass } from "./shapes";

const TABLE_ROWS = 20;
const MOST_NUMBERED_MARKS = 30;

function valueText(point: Point | undefined, places: number): string {
  const values = (point?.slice(1) ?? [null]).map((value) => price(value, places));
  return [...new Set(values)].join(" – ");
}

function FigureTable({ label, series, clock = [], width, places }: Figure) {
  const lines = series.filter((each) => !isScatter(each));
  const bars = lines.find((each) => each.kind === "bars");
  const even = Array.from({ length: TABLE_ROWS + 1 }, (_, row) => Math.round((width * row) / TABLE_ROWS));
  return (
    <Table label={`${label}, as a table`}>
      <thead>
        <tr>
          <th>Time</th>
          {lines.map((each) => (
            <th key={each.label} class="num">
              {each.label}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {(bars?.points.map((point) => point[0]) ?? even).map((x, row) => (
          <tr key={row}>
            <td>{timeOfDay(timeAt(clock, x))}</td>
            {lines.map((each) => (
              <td key={each.label} class="num">
                {valueText(pointAt(each, x), places)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

/** The element's width in pixels and the size of its text, whenever either changes. */
function useSize() {
  const element = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: 0, em: 13, rem: 16 });
  useLayoutEffect(() => {
    const box = element.current;
    if (!box) return;
    const pixels = (of: Element) => Number.parseFloat(getComputedStyle(of).fontSize);
    const measure = () =>
      setSize({ width: box.clientWidth, em: pixels(box), rem: pixels(document.documentElement) });
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    measure();
    observer.observe(box);
    return () => observer.disconnect();
  }, []);
  return { element, ...size };
}

interface Frame extends Scales {
  left: number;
  right: number;
  top: number;
  bottom: number;
  em: number;
  values: number[];
}

function frameOf(figure: Figure, width: number, height: number, em: number): Frame {
  const [low, high] = valueRange(figure);
  const values = roundValues(low, high, Math.max(3, height / (em * 3)), 10 ** -figure.places);
  const left =
    em * (0.9 + 0.6 * Math.max(3, ...values.map((value) => axisText(value, figure.places).length)));
  const [right, top, bottom] = [width - em, em * (figure.marks?.length ? 2 : 0.6), height - em * 1.8];
  return {
    ...{ left, right, top, bottom, em, values },
    x: (value) => left + ((right - left) * value) / (figure.width || 1),
    y: (value) => bottom - ((bottom - top) * (Number(value) - low)) / (high - low),
  };
}

const axisText = (value: number, places: number) => number(value.toFixed(places), places);

function Drawing({ figure, frame, clip }: { figure: Figure; frame: Frame; clip: string }) {
  const { x, y, left, right, top, bottom, em } = frame;
  const { clock, marks = [], spans = [], point } = figure;
  const most = Math.max(2, (right - left) / (em * 5));
  const ticks = clock
    ? clockTicks(clock, figure.width || 1, most)
    : roundValues(0, figure.width, most, 1).map((at) => ({ at, label: axisText(at, 0) }));
  let numberedAt = Number.NEGATIVE_INFINITY;
  return (
    <>
      {spans.map(({ start, end }) => (
        <rect key={start} class="span" x={x(start)} width={x(end) - x(start)} y={top} height={bottom - top} />
      ))}
      {frame.values.map((value) => (
        <g key={value}>
          <line class="rule" x1={left} x2={right} y1={y(value)} y2={y(value)} />
          <text x={left - em / 2} y={y(value)} dy="0.35em" text-anchor="end">
            {axisText(value, figure.places)}
          </text>
        </g>
      ))}
      <line class="axis" x1={left} x2={right} y1={bottom} y2={bottom} />
      {ticks.map(({ at, label }) => (
        <g key={at}>
          <line class="axis" x1={x(at)} x2={x(at)} y1={bottom} y2={bottom + 4} />
          <text x={x(at)} y={bottom + em * 1.4} text-anchor={x(at) > right - em * 1.5 ? "end" : "middle"}>
            {label}
          </text>
        </g>
      ))}
      {marks.map((mark, index) => {
        // A number steps aside for the one before it, and is left out where they crowd.
        const at = Math.max(x(mark.x), numberedAt + em * 1.7);
        const numbered = marks.length <= MOST_NUMBERED_MARKS && at - x(mark.x) < em * 3 && at <= right;
        if (numbered) numberedAt = at;
        return (
          <g key={index} class={`mark tone-${mark.tone}`}>
            <path d={`M${x(mark.x)},${bottom}V${top}${numbered ? `L${at},${em}` : ""}`} />
            {numbered && <circle cx={at} cy={em * 0.9} r={em * 0.8} />}
            {numbered && (
              <text x={at} y={em * 0.9} dy="0.35em" text-anchor="middle">
                {mark.label}
              </text>
            )}
          </g>
        );
      })}
      <clipPath id={clip}>
        <rect width={right + em} y={top} height={bottom - top + 1} />
      </clipPath>
      <g clip-path={`url(#${clip})`}>
        {figure.series.map((series) => (
          <Shape key={series.label} series={series} scales={frame} />
        ))}
      </g>
      {point && (
        <g class="meeting">
          <path d={`M${left},${y(point.y)}H${x(point.x)}V${bottom}`} />
          <circle cx={x(point.x)} cy={y(point.y)} r={em / 2.2} />
          {/* Straight above the crossing neither curve runs. */}
          <text
            x={Math.min(Math.max(x(point.x), left + em * 4.5), right - em * 4.5)}
            y={Math.max(top + em, y(point.y) - em * 3)}
            text-anchor="middle"
          >
            {point.label}
          </text>
        </g>
      )}
    </>
  );
}

let plots = 0;

interface Props {
  figure: Figure;
  /** The replay's moment. What comes after it is veiled. */
  cursor?: number;
  onSeek?: (played: number) => void;
  /** Goes under the horizontal axis, as wide as it. */
  children?: ComponentChildren;
}

export function Plot({ figure, cursor, onSeek, children }: Props) {
  const { element, width, em, rem } = useSize();
  const [pointer, setPointer] = useState<number | null>(null);
  const [clip] = useState(() => `plot-area-${++plots}`);
  const [asTable, setAsTable] = useState(false);
  const height = Math.min(figure.height * rem, Math.max(width * 0.8, 9 * rem));
  const frame = useMemo(() => frameOf(figure, width, height, em), [figure, width, height, em]);
  const drawing = useMemo(() => <Drawing figure={figure} frame={frame} clip={clip} />, [figure, frame]);
  const { clock, places } = figure;
  const { x, left, right, top, bottom } = frame;

  const follow = (event: PointerEvent & { currentTarget: Element }) => {
    const share = (event.clientX - event.currentTarget.getBoundingClientRect().left - left) / (right - left);
    const at = Math.round(Math.min(Math.max(share, 0), 1) * figure.width);
    if (clock) setPointer(at);
    if (event.buttons === 1) onSeek?.(at);
  };

  return (
    <figure class={onSeek ? "plot seekable" : "plot"}>
      <div ref={element}>
        {width > 0 && (
          <svg
            viewBox={`0 0 ${width} ${height}`}
            role="img"
            aria-label={figure.label}
            onPointerMove={follow}
            onPointerDown={follow}
            onPointerLeave={() => setPointer(null)}
          >
            {drawing}
            {cursor != null && (
              <>
                <rect class="veil" x={x(cursor)} width={width - x(cursor)} y={top} height={bottom - top} />
                <line class="cursor" x1={x(cursor)} x2={x(cursor)} y1={top} y2={bottom} />
              </>
            )}
            {pointer != null && <line class="axis" x1={x(pointer)} x2={x(pointer)} y1={top} y2={bottom} />}
          </svg>
        )}
      </div>
      {children && <div style={{ margin: `0 ${width - right - 8}px 0 ${left - 8}px` }}>{children}</div>}
      <figcaption>
        {figure.series.map((series) => (
          <span key={series.label} class={`key ${seriesClass(series)}`}>
            {series.label}
            {pointer != null && !isScatter(series) && <b> {valueText(pointAt(series, pointer), places)}</b>}
          </span>
        ))}
        {figure.spans?.length ? <span class="key span">No continuous trading</span> : null}
        {clock && (
          <button
            type="button"
            class="button small quiet"
            aria-expanded={asTable}
            onClick={() => setAsTable(!asTable)}
          >
            Table
          </button>
        )}
      </figcaption>
      {asTable && <FigureTable {...figure} />}
    </figure>
  );
}
