import type { ReactElement } from "react";

const RING = "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18";

const PATHS = {
  check: "M4.5 12.5l5 5l10-11",
  cross: "M6 6l12 12M18 6L6 18",
  dash: "M6 12h12",
  clock: `${RING}M12 7v5l3 2`,
  alert: `${RING}M12 7.5v5.5M12 16.5v.01`,
  spinner: "M12 3a9 9 0 1 1-9 9",
  phone: "M8 2h8a2 2 0 0 1 2 2v16a2 2 0 0 1-2 2H8a2 2 0 0 1-2-2V4a2 2 0 0 1 2-2M11 18h2",
  camera: "M3 8h4l2-3h6l2 3h4v11H3zM12 9.5a3.5 3.5 0 1 0 0 7a3.5 3.5 0 0 0 0-7",
  lock: "M5 11h14v10H5zM8 11V7a4 4 0 0 1 8 0v4M12 15v2",
  person: "M12 3a4 4 0 1 0 0 8a4 4 0 0 0 0-8M4 21a8 7 0 0 1 16 0",
  bin: "M4 7h16M9 7V4h6v3M6 7l1 14h10l1-14",
  erase: "M9 5h12v14H9l-7-7zM12 9l5 6M17 9l-5 6",
  display: "M3 4h18v12H3zM12 16v4M8 20h8",
  expand: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  card: "M3 5h18v14H3zM3 10h18M7 15h4",
  keyboard: "M2 6h20v12H2zM6 10h.01M10 10h.01M14 10h.01M18 10h.01M8 14h8",
  shift: "M12 4l8 9h-4.5v7h-7v-7H4z",
  down: "M5 9l7 7l7-7",
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactElement {
  return (
    <svg
      className={`icon icon-${name}`}
      viewBox="0 0 24 24"
      fill="none"
      stroke="currentColor"
      strokeWidth="2"
      strokeLinecap="round"
      strokeLinejoin="round"
      aria-hidden="true"
    >
      <path d={PATHS[name]} />
    </svg>
  );
}
