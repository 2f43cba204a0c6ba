import type { CheckName, CheckOutcome } from "../../../main/contract/checks.ts";
import type { Look } from "../../ui/message.tsx";

/** What each check asks of one photo. */
export const CHECK_QUESTIONS: Readonly<Record<CheckName, string>> = {
  content: "Shows this session's picture",
  probe: "Holds the screen's hidden pattern",
  camera: "Camera is the enrolled one",
  forgery: "No sign of tampering",
  enrolment: "Camera can be recognised again",
};

export const CHECK_OUTCOMES: Readonly<Record<CheckOutcome, Look>> = {
  pass: { title: "Passed", tone: "good", icon: "check" },
  fail: { title: "Failed", tone: "bad", icon: "cross" },
  inconclusive: { title: "Unclear", tone: "warn", icon: "alert" },
  unavailable: { title: "Not checked", tone: "neutral", icon: "dash" },
};
