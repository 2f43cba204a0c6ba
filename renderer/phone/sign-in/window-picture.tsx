import type { ReactElement } from "react";

/** Holds no address, and nothing that a camera could take for a code. */
export function WindowPicture(): ReactElement {
  return (
    <svg
      className="window-picture"
      viewBox="0 0 320 190"
      role="img"
      aria-label="Photograph the whole top of the browser window: the arrows at its top left, the address, and the square code below."
    >
      <rect x="14" y="14" width="292" height="172" rx="7" fill="#c8c8c8" />
      <path d="M14 62V21a7 7 0 0 1 7-7h278a7 7 0 0 1 7 7v41z" fill="#fff" />
      <path d="M14 33V21a7 7 0 0 1 7-7h278a7 7 0 0 1 7 7v12H96V20H26v13z" fill="#dde3ea" />
      <rect x="14" y="14" width="292" height="172" rx="7" fill="none" stroke="var(--edge)" />
      <g fill="none" stroke="#1d2624" strokeWidth="2" strokeLinecap="round" strokeLinejoin="round">
        <path d="M36 47H25l5-5M25 47l5 5M45 47h11l-5-5M56 47l-5 5M75 50a5.5 5.5 0 1 1 0-6M76 41v4h-4" />
      </g>
      <rect x="86" y="38" width="208" height="19" rx="9.5" fill="#e6eaef" />
      <text x="97" y="52" fontSize="13" fontWeight="600" fill="#1d2624">
        the address
      </text>
      <rect x="28" y="74" width="64" height="64" fill="#fff" />
      <path
        d="M37 83h13v13H37zM70 83h13v13H70zM37 116h13v13H37z"
        fill="none"
        stroke="#1d2624"
        strokeWidth="4"
      />
      <path
        d="M57 88h6v6h-6zM44 103h12v6H44zM62 102h7v12h-7zM76 105h8v6h-8zM57 120h6v10h-6zM70 120h14v10H70z"
        fill="#1d2624"
      />
      <path
        d="M108 84h110M108 100h140M108 116h80"
        stroke="#9aa09f"
        strokeWidth="6"
        strokeLinecap="round"
      />
      <path
        d="M4 26V4h22M294 4h22v22M316 132v22h-22M26 154H4v-22"
        fill="none"
        stroke="var(--good)"
        strokeWidth="5"
        strokeLinecap="round"
        strokeLinejoin="round"
      />
    </svg>
  );
}
