import type { ReactElement } from "react";
import type { ControlName } from "../../main/contract/screening.ts";
import type { PhoneSession } from "../../main/contract/session.ts";
import { Icon, type IconName } from "../ui/icon.tsx";
import { Title } from "../ui/title.tsx";

interface Term {
  readonly icon: IconName;
  readonly what: string;
  readonly detail: string;
}

const ALWAYS: readonly Term[] = [
  {
    icon: "lock",
    what: "The shop keeps a fingerprint of your camera's sensor,",
    detail:
      "encrypted. It is a pattern of noise, not a picture, and is compared with other customers'.",
  },
  {
    icon: "display",
    what: "It keeps a profile of this phone:",
    detail:
      "model, system, browser, screen, graphics, processor, memory, languages and time zone. Each purchase checks it.",
  },
  {
    icon: "phone",
    what: "This browser keeps a cookie,",
    detail: "so that you seldom need your PIN.",
  },
];

const PHOTOS_DISCARDED: Term = {
  icon: "bin",
  what: "Your photos are discarded",
  detail: "once they have been checked.",
};

const MOVE: Term = {
  icon: "camera",
  what: "Six seconds of video and of your phone's movement are checked.",
  detail: "Only the result is kept.",
};

const SIGN_IN_PHONE: readonly Term[] = [
  {
    icon: "lock",
    what: "The shop keeps a fingerprint of your camera's sensor,",
    detail:
      "encrypted, to tell that a photo is yours. It is noise, not a picture, and is compared with customers'.",
  },
  {
    icon: "phone",
    what: "This browser keeps a cookie,",
    detail: "so that your sign-in page knows you. Avoid a private tab.",
  },
  {
    icon: "display",
    what: "Each sign-in is logged,",
    detail: "with the address that your photo shows.",
  },
  PHOTOS_DISCARDED,
];

/** Each is shown if any of its controls is on. */
const SCREENING: readonly (Term & { readonly controls: readonly ControlName[] })[] = [
  {
    controls: ["emulator", "sensors"],
    icon: "check",
    what: "Your phone's sensors and browser are tested.",
    detail: "Only the result is kept.",
  },
  {
    controls: ["location"],
    icon: "check",
    what: "Your position and network address are checked once.",
    detail: "Only whether you were in the shop is kept.",
  },
  {
    controls: ["rooting"],
    icon: "check",
    what: "An Android phone is asked to prove that its system is unaltered.",
    detail: "Only the result is kept.",
  },
  {
    controls: ["bots"],
    icon: "person",
    what: "Two short games record touch and movement.",
    detail: "The result is kept, and a code without your name that stops copies.",
  },
  {
    controls: ["imei"],
    icon: "card",
    what: "You give your phone's IMEI number.",
    detail: "It is kept scrambled, to tell whether it comes again.",
  },
];

function termsOf({ photosKept, selfService, signInPhone }: PhoneSession): readonly Term[] {
  if (signInPhone) return SIGN_IN_PHONE;
  const screening = SCREENING.filter(({ controls }) =>
    controls.some((control) => selfService?.controls.includes(control)),
  );
  const move = selfService?.liveness ? [MOVE] : [];
  return [...ALWAYS, ...screening, ...move, ...(photosKept ? [] : [PHOTOS_DISCARDED])];
}

function introduce({ selfService, signInPhone }: PhoneSession): [title: string, why: string] {
  if (signInPhone) {
    return [
      "Sign in with this phone?",
      "You photograph the kiosk now, and the browser at each sign-in, so that a stolen password is not enough.",
    ];
  }
  if (selfService) {
    return [
      "Open an account?",
      "Each phone can open one. If you would rather not do this here, the cashier can enrol you.",
    ];
  }
  return [
    "Enrol this phone?",
    "You take a few photos of the kiosk, so that this shop can recognise your phone.",
  ];
}

/** Lists all that an enrolment collects. docs/self-service.md has the same list. */
export function Consent({ session }: { session: PhoneSession }): ReactElement {
  const [title, why] = introduce(session);
  return (
    <div className="content">
      <Title>{title}</Title>
      <p className="muted">{why}</p>
      <ul className="terms">
        {termsOf(session).map(({ icon, what, detail }) => (
          <li key={what}>
            <Icon name={icon} />
            <p>
              <b>{what}</b> {detail}
            </p>
          </li>
        ))}
      </ul>
      <p className="muted">
        {session.signInPhone
          ? "Removing the phone in the office erases its fingerprint."
          : "The shop erases your data if you ask."}
      </p>
    </div>
  );
}
