import type { ReactElement } from "react";
import { type Look, Message } from "../ui/message.tsx";

export type Plain = Look & { readonly advice: string };

export const CONNECTING: Plain = {
  title: "Connecting",
  tone: "neutral",
  icon: "spinner",
  advice: "This takes a moment.",
};

export function PlainScreen({ advice, ...look }: Plain): ReactElement {
  return (
    <div className="content centred">
      <Message {...look}>
        <p className="muted">{advice}</p>
      </Message>
    </div>
  );
}
