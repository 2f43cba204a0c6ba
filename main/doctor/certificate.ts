import { X509Certificate } from "node:crypto";
import { setImmediate as breathe } from "node:timers/promises";
import { rootCertificates } from "node:tls";
import type { Finding } from "../contract/health.ts";
import type { Problem } from "../contract/settings.ts";
import { dayOf } from "../network/certificate-problems.ts";
import { check, fail, pass, unavailable, type Verdicts, warn } from "./finding.ts";
import { checkProxyCertificate, judgeSelfSignedForProxy } from "./proxy.ts";
import type { Situation } from "./situation.ts";

export function judgeCertificateProblem({ code, summary, remedy }: Problem): Verdicts {
  const stillServing = code === "certificate-expiring" || code === "renewal-refused";
  return (stillServing ? warn : fail)(summary, remedy);
}

function judgeValidity({ certificate, run, nowMs }: Situation): Verdicts {
  const { own, selfSigned, problems } = certificate;
  if (problems.length > 0) return problems.flatMap(judgeCertificateProblem);
  if (own) {
    const until = dayOf(new Date(own.validToMs));
    return pass(`The shop's certificate for ${own.names.join(", ")} is valid until ${until}.`);
  }
  if (!selfSigned) {
    return unavailable("There is no certificate yet.", "The terminal makes one when it starts.");
  }
  if (run.network.proxied) return judgeSelfSignedForProxy(selfSigned.validToMs, nowMs);
  return warn(
    "The certificate is self-signed, so phones show a warning before the page.",
    "To end that, set a host name and install a certificate for it in Settings.",
  );
}

/** Node's list is Mozilla's, which differs little from those of phones. */
async function judgeChain(pem: string): Promise<Verdicts> {
  const chain = pem.split(/(?=-----BEGIN)/).map((block) => new X509Certificate(block));
  for (const text of rootCertificates) {
    const root = new X509Certificate(text);
    if (chain.some((link) => link.checkIssued(root) && link.verify(root.publicKey)))
      return pass("Its chain leads to a public authority.");
    await breathe();
  }
  return warn(
    "Its chain does not lead to a public authority, so phones may still show a warning.",
    "Install it again together with its intermediate certificates, often in fullchain.pem.",
  );
}

export async function checkCertificate(situation: Situation): Promise<Finding[]> {
  const { certificate, served } = situation;
  const validity = await check("certificate", "certificate", () => judgeValidity(situation));
  if (situation.run.network.proxied) return [...validity, ...(await checkProxyCertificate())];
  if (certificate.inUse !== "own" || !served) return validity;
  const chain = await check("certificate", "chain", () =>
    "cert" in served
      ? judgeChain(served.cert)
      : unavailable(
          "The chain inside a .pfx file is not checked.",
          "Open a purchase's link on a phone, and see that it shows no warning.",
        ),
  );
  return [...validity, ...chain];
}
