import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";
import { KeyPanel } from "./key-panel.tsx";
import { KioskPanel } from "./kiosk-panel.tsx";
import { ReaderPanel } from "./reader-panel.tsx";
import "./team.css";

export function LanesSection(props: SectionProps): ReactElement {
  return (
    <>
      <h1>Lanes and tills</h1>
      <KioskPanel {...props} />
      <KeyPanel {...props} />
      <ReaderPanel mayChange={props.mayChange} />
    </>
  );
}
