import type { TrialScores } from "./peer.ts";

export interface Panel {
  title: string;
  threshold: number;
  trials: TrialScores[];
}

const [LABELS, PANEL, GAP, ROW, TOP] = [150, 360, 24, 26, 64];
/** The axis is logarithmic from 1, where all lower scores are drawn, to a million. */
const DECADES = 6;
const [OWN, OTHER] = ["#0b6e4f", "#c2410c"];

const text = (x, y, content, more = "") => `<text x="${x}" y="${y}" ${more}>${content}</text>`;

function drawPanel({ title, threshold, trials }: Panel, devices: string[], left: number) {
  const bottom = TOP + devices.length * ROW;
  const x = (score) =>
    (left + (PANEL * Math.min(DECADES, Math.log10(Math.max(1, score)))) / DECADES).toFixed(1);
  const upright = (score, style) => `<path d="M${x(score)} ${TOP - 8}V${bottom}" ${style}/>`;
  const parts = [text(left, TOP - 18, title, 'font-weight="bold"')];
  for (const [decade, label] of ["≤1", "10", "100", "1k", "10k", "100k"].entries()) {
    parts.push(upright(10 ** decade, 'stroke="#ddd"'));
    parts.push(text(x(10 ** decade), bottom + 16, label, 'text-anchor="middle"'));
  }
  parts.push(upright(threshold, 'stroke="#222" stroke-dasharray="4 3"'));
  for (const [row, name] of devices.entries()) {
    const own = trials.filter(({ device }) => device === name);
    const y = TOP + row * ROW + 8;
    const ticks = new Set(
      own.flatMap(({ impostors }) => impostors.map((s) => `M${x(s)} ${y - 6}v12`)),
    );
    parts.push(`<path d="${[...ticks].join("")}" stroke="${OTHER}" opacity=".55"/>`);
    for (const trial of own) {
      parts.push(`<circle cx="${x(trial.own)}" cy="${y}" r="4" fill="${OWN}" opacity=".65"/>`);
    }
  }
  return parts;
}

/** Every score as a mark, a row for each device and a panel for each method. */
export function scoreChart(panels: Panel[]): string {
  const devices = [...new Set(panels[0].trials.map(({ device }) => device))];
  const width = LABELS + panels.length * (PANEL + GAP);
  const height = TOP + devices.length * ROW + 30;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="12">`,
    "<title>Scores of each phone's own photos and of other phones' photos</title>",
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(LABELS, 18, "● own phone", `fill="${OWN}"`),
    text(LABELS + 100, 18, "| another phone", `fill="${OTHER}"`),
    text(LABELS + 220, 18, "┆ threshold"),
    ...devices.map((name, row) =>
      text(LABELS - 14, TOP + row * ROW + 12, name, 'text-anchor="end"'),
    ),
    ...panels.flatMap((panel, i) => drawPanel(panel, devices, LABELS + i * (PANEL + GAP))),
    "</svg>\n",
  ].join("\n");
}
