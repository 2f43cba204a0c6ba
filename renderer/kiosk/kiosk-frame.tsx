import type { ReactElement, ReactNode } from "react";
import { Brand } from "../ui/brand.tsx";
import type { Tone } from "../ui/message.tsx";
import "./kiosk.css";

interface KioskFrameProps {
  shopName?: string;
  /** Colours the whole screen, so that a result shows from across the counter. */
  tone?: Tone;
  footer?: ReactNode;
  children: ReactNode;
}

export function KioskFrame({ shopName, tone, footer, children }: KioskFrameProps): ReactElement {
  return (
    <div className={`kiosk dark framed ${tone ? `tinted ${tone}` : ""}`}>
      <header>
        <Brand name={shopName} />
      </header>
      <main>{children}</main>
      <footer>{footer}</footer>
    </div>
  );
}
