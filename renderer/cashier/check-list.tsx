import type { ReactElement } from "react";
import type { CheckName, CheckOutcome } from "../../main/contract/checks.ts";
import type { Session } from "../../main/contract/session.ts";
import { Icon } from "../ui/icon.tsx";
import type { Look } from "../ui/message.tsx";

const QUESTIONS: Readonly<Record<CheckName, string>> = {
  content: "Photos show this session's pictures",
  camera: "Camera is the enrolled one",
  forgery: "No sign of tampering",
  probe: "Screen's hidden pattern is present",
  enrolment: "Camera can be recognised again",
};

const OUTCOMES: Readonly<Record<CheckOutcome, Look>> = {
  pass: { title: "Passed", tone: "good", icon: "check" },
  fail: { title: "Failed", tone: "bad", icon: "cross" },
  inconclusive: { title: "Unclear", tone: "warn", icon: "alert" },
  unavailable: { title: "Not checked", tone: "neutral", icon: "dash" },
};

/** Outcomes without scores: a customer may be looking at this display. */
export function CheckList({ session }: { session: Session }): ReactElement | null {
  // An enrolment has no earlier photos to compare with.
  const checks = session.checks.filter(
    ({ name, outcome }) =>
      session.kind === "verify" ||
      outcome !== "unavailable" ||
      (name !== "camera" && name !== "forgery"),
  );
  if (checks.length === 0) return null;
  return (
    <ul className="checks" aria-label="Checks">
      {checks.map(({ name, outcome }) => (
        <li key={name}>
          {QUESTIONS[name]}
          <span className={`chip ${OUTCOMES[outcome].tone}`}>
            <Icon name={OUTCOMES[outcome].icon} />
            {OUTCOMES[outcome].title}
          </span>
        </li>
      ))}
    </ul>
  );
}
