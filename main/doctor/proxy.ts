import type { Finding } from "../contract/health.ts";
import { dayOf } from "../network/certificate-problems.ts";
import { DAY_MS } from "../network/identity.ts";
import { RENEW_BEFORE_MS } from "../network/self-signed.ts";
import { check, pass, unavailable, type Verdicts, warn } from "./finding.ts";
import type { Situation } from "./situation.ts";

const NOTICE_MS = 60 * DAY_MS;

export function judgeProxyReach({ run: { network } }: Situation): Verdicts {
  return unavailable(
    `Phones are sent to the proxy at ${network.phone.url}, which is not checked from here.`,
    "Open a purchase's link on a phone.",
  );
}

/** The verifier replaces it by itself, and a proxy that trusts only the old one then refuses it. */
export function judgeSelfSignedForProxy(validToMs: number, nowMs: number): Verdicts {
  const replacedAtMs = validToMs - RENEW_BEFORE_MS;
  const summary = `The certificate that the proxy checks is self-signed, and will be replaced on ${dayOf(new Date(replacedAtMs))}.`;
  if (replacedAtMs - nowMs > NOTICE_MS) return pass(summary);
  return warn(
    summary,
    "Before then, stop this verifier, delete its phone-certificate.pem, start it, and give the proxy the new file.",
  );
}

export function checkProxyCertificate(): Promise<Finding[]> {
  return check("certificate", "proxy", () =>
    unavailable(
      "Phones and tills get the proxy's certificate, which is not checked from here.",
      "Open a purchase's link on a phone, and see that it shows no warning.",
    ),
  );
}
