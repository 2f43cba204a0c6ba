import { type ReactElement, useCallback } from "react";
import { useFollowing } from "../../net/use-following.ts";
import { Brand } from "../../ui/brand.tsx";
import { Notice } from "../../ui/notice.tsx";
import { TimeLeft } from "../../ui/time-left.tsx";
import { CONNECTING, type Plain, PlainScreen } from "../plain-screen.tsx";
import { isPhishing, phoneEnding } from "./ending-words.ts";
import { PhishingWarning } from "./phishing-warning.tsx";
import { followBookmark, followLink, isIdle, openLink, usePhoneSignIn } from "./sign-in-store.ts";
import { WindowScreen } from "./window-screen.tsx";
import "./sign-in.css";

const NOTHING_WAITING: Plain = {
  title: "No sign-in is waiting",
  tone: "neutral",
  icon: "lock",
  advice:
    "Bookmark this page. Enter your password on the computer, and this page goes on by itself.",
};

const UNKNOWN_BROWSER: Plain = {
  title: "This browser is not set up",
  tone: "warn",
  icon: "phone",
  advice:
    "Open this page in the browser with which you enrolled this phone, and not in a private tab. Or use the link in the e-mail. If you have cleared this browser's cookies, enrol the phone again.",
};

const UNKNOWN_LINK: Plain = {
  title: "This link no longer works",
  tone: "warn",
  icon: "alert",
  advice: "Each link is for one sign-in. Enter your password again to get a new one.",
};

const TROUBLES = {
  lost: "Reconnecting. Check that you are on the shop's Wi-Fi.",
  busy: "The terminal is busy. This page will try again by itself.",
} as const;

function Ended({ children }: { children: ReactElement }): ReactElement {
  return (
    <>
      {children}
      <div className="actions after-terms">
        <button type="button" className="button" onClick={() => openLink(null)}>
          Back to your sign-in page
        </button>
      </div>
    </>
  );
}

function Screen(): ReactElement {
  const { link, signIn, bookmark } = usePhoneSignIn();
  if (link === null && bookmark !== null)
    return <PlainScreen {...(bookmark === "unknown" ? UNKNOWN_BROWSER : NOTHING_WAITING)} />;
  if (link === null || signIn === null) return <PlainScreen {...CONNECTING} />;
  if (signIn === "unknown") {
    return (
      <Ended>
        <PlainScreen {...UNKNOWN_LINK} />
      </Ended>
    );
  }
  const { reason, place } = signIn;
  if (reason === null) return <WindowScreen key={link} link={link} signIn={signIn} />;
  return (
    <Ended>
      {isPhishing(reason) ? (
        <PhishingWarning sign={reason} signIn={signIn} />
      ) : (
        <PlainScreen {...phoneEnding(reason, place)} />
      )}
    </Ended>
  );
}

/** The bookmark, and the sign-in that it or an e-mail leads to. */
export function SignInPage(): ReactElement {
  const { link, signIn, bookmark, trouble } = usePhoneSignIn();
  const shown = signIn === "unknown" ? null : signIn;
  const followed = isIdle({ link, signIn }) ? null : link;
  const follow = useCallback(
    (signal: AbortSignal) => (followed ? followLink(followed, signal) : followBookmark(signal)),
    [followed],
  );
  useFollowing(follow, shown?.remainingMs);
  return (
    <div className="phone">
      <title>Grainpass sign-in</title>
      <header>
        <Brand
          name={shown?.shopName ?? (bookmark === "unknown" ? undefined : bookmark?.shopName)}
        />
        {shown?.state === "waiting" && <TimeLeft session={shown} />}
      </header>
      <Notice tone="warn" icon="spinner">
        {trouble && TROUBLES[trouble]}
      </Notice>
      <main>
        <Screen />
      </main>
    </div>
  );
}
