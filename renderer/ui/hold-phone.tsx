import type { ReactElement } from "react";

function GreyPicture({ transform }: { transform: string }): ReactElement {
  return (
    <g transform={transform}>
      <rect width="120" height="84" fill="#bfc3c2" />
      <path d="M6 6h13v13H6zM101 6h13v13h-13zM6 65h13v13H6zM101 65h13v13h-13z" fill="#4a5553" />
      <rect x="48" y="30" width="24" height="24" rx="3" fill="#8a9391" />
    </g>
  );
}

/** Holds nothing that a camera could take for a code. */
export function HoldPhone(): ReactElement {
  return (
    <svg
      className="hold-phone"
      viewBox="0 0 320 216"
      role="img"
      aria-label="Hold your phone sideways, about 30 centimetres from the screen, with all four corners of the grey picture in view."
    >
      <path d="M74 116v18M50 135h48" stroke="var(--edge)" strokeWidth="7" strokeLinecap="round" />
      <rect
        x="3"
        y="8"
        width="146"
        height="108"
        rx="9"
        fill="#1d2624"
        stroke="var(--edge)"
        strokeWidth="3"
      />
      <GreyPicture transform="translate(16 20)" />
      <path d="M136 20L290 122H196L136 104z" fill="var(--accent)" opacity="0.14" />
      <rect
        x="162"
        y="114"
        width="154"
        height="86"
        rx="15"
        fill="#1d2624"
        stroke="var(--accent)"
        strokeWidth="4"
      />
      <GreyPicture transform="translate(186 128.5) scale(0.68)" />
      <path
        d="M181 135v-11h11M262 124h11v11M273 179v11h-11M192 190h-11v-11"
        fill="none"
        stroke="#6fe0a0"
        strokeWidth="3"
        strokeLinecap="round"
      />
      <circle cx="295" cy="157" r="9" fill="#fff" />
      <path
        d="M84 150l66 32M92 146l-8 4l2 9M142 186l8-4l-2-9"
        fill="none"
        stroke="var(--accent)"
        strokeWidth="3"
        strokeLinecap="round"
        strokeLinejoin="round"
      />
      <text x="68" y="196" textAnchor="middle" fontSize="24" fontWeight="700" fill="var(--text)">
        30 cm
      </text>
    </svg>
  );
}
