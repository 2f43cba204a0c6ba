import type { ReactElement } from "react";
import { HoldPhone } from "../ui/hold-phone.tsx";
import { Title } from "../ui/title.tsx";

const STEPS = ["Scan the code", "Confirm the amount", "Take two photos of this screen"];

export function IdleScreen(): ReactElement {
  return (
    <div className="split">
      <div className="pairing">
        <p className="purpose">Welcome</p>
        <Title>Pay with your phone's camera</Title>
        <ol className="steps">
          {STEPS.map((step) => (
            <li key={step}>{step}</li>
          ))}
        </ol>
        <p className="muted">First time? Ask the cashier to enrol your phone.</p>
      </div>
      <HoldPhone />
    </div>
  );
}
