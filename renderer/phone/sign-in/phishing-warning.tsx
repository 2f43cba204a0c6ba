import type { ReactElement } from "react";
import type { PhoneSignIn } from "../../../main/contract/sign-in.ts";
import { Message } from "../../ui/message.tsx";
import { CHANGE_PASSWORD, PHISHING_SIGNS } from "./ending-words.ts";

type Sign = keyof typeof PHISHING_SIGNS;

/** Each sign can also have a harmless cause. */
const IF_MISTAKEN: Readonly<Record<Sign, string>> = {
  "other-host": "If you are sure of that address, ask a manager whether it is on the shop's list.",
  "two-bars": "If a second browser window was in view, close it before you try again.",
  "other-code": "If you began two sign-ins yourself, close both before you try again.",
};

export function PhishingWarning({
  sign,
  signIn: { hostSeen, place },
}: {
  sign: Sign;
  signIn: PhoneSignIn;
}): ReactElement {
  return (
    <div className="content phishing">
      <Message title="Stop. That page may be a fake" tone="bad" icon="alert" />
      <div className="seen bad" role="alert">
        <p>{PHISHING_SIGNS[sign]}</p>
        {hostSeen && <code translate="no">{hostSeen}</code>}
      </div>
      <ol>
        <li>Close that page. Type nothing more into it, and no code of any kind.</li>
        <li>{CHANGE_PASSWORD[place]} Others may know it now.</li>
        <li>{place === "office" ? "Tell the shop's managers." : "Tell the shop."}</li>
      </ol>
      <p className="muted">This sign-in let nobody in. {IF_MISTAKEN[sign]}</p>
    </div>
  );
}
