import { type ReactElement, type ReactNode, useId } from "react";

export interface Series {
  readonly title: string;
  /** Names a fill in charts.css. Each has a pattern as well as a colour. */
  readonly fill: string;
}

export interface Bar {
  readonly label: string;
  /** For the axis, where there is little room. */
  readonly shortLabel: string;
  /** One for each series. */
  readonly counts: readonly number[];
}

interface BarChartProps {
  title: string;
  /** What the chart shows, in a sentence. */
  children: ReactNode;
  barName: string;
  series: readonly Series[];
  bars: readonly Bar[];
  maxLabels: number;
  locale: string;
}

export function sum(counts: readonly number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}

/** Round numbers, from the first that is at least `most` down to 0. */
function axisTicks(most: number): number[] {
  const rough = Math.max(1, most / 4);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const steps = Math.max(1, Math.ceil(most / step));
  return Array.from({ length: steps + 1 }, (_, index) => (steps - index) * step);
}

function Plot({ series, bars, maxLabels, locale }: BarChartProps): ReactElement {
  const ticks = axisTicks(Math.max(...bars.map(({ counts }) => sum(counts))));
  const top = Math.max(...ticks);
  const labelEvery = Math.ceil(bars.length / maxLabels);
  return (
    <>
      <div className="chart-axis">
        {ticks.map((tick) => (
          <span key={tick}>{tick.toLocaleString(locale)}</span>
        ))}
      </div>
      <div className="chart-bars" style={{ backgroundSize: `100% ${100 / (ticks.length - 1)}%` }}>
        {bars.map(({ label, shortLabel, counts }, place) => {
          const parts = series.map((each, index) => ({ ...each, count: counts[index] ?? 0 }));
          const lines = parts.map(
            ({ title, count }) => `${title}: ${count.toLocaleString(locale)}`,
          );
          return (
            <div key={label} title={[label, ...lines].join("\n")}>
              {parts.map(({ fill, count }) => (
                <i key={fill} data-fill={fill} style={{ height: `${(100 * count) / top}%` }} />
              ))}
              {place % labelEvery === 0 && <span>{shortLabel}</span>}
            </div>
          );
        })}
      </div>
    </>
  );
}

function Numbers({ title, barName, series, bars, locale }: BarChartProps): ReactElement {
  return (
    <table className="audit-table" aria-label={title}>
      <thead>
        <tr>
          <th>{barName}</th>
          {series.map((each) => (
            <th key={each.fill} className="number">
              {each.title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {bars.map(({ label, counts }) => (
          <tr key={label}>
            <th scope="row">{label}</th>
            {series.map(({ fill }, index) => (
              <td key={fill} className="number">
                {counts[index]?.toLocaleString(locale)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** Stacked bars, and the same numbers as a table. */
export function BarChart(chart: BarChartProps): ReactElement {
  const { title, children } = chart;
  const id = useId();
  return (
    <section className="card" aria-labelledby={id}>
      <h2 id={id}>{title}</h2>
      {children}
      <div className="chart" role="img" aria-label={`${title}, as bars. The numbers follow.`}>
        <Plot {...chart} />
      </div>
      <details>
        <summary>Show the numbers</summary>
        <Numbers {...chart} />
      </details>
    </section>
  );
}
