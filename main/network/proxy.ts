import { isIP } from "node:net";

/** What a proxy checks in a verifier's certificate. It is the same on every machine, and in no DNS. */
export const VERIFIER_NAME = "verifier.grainpass.internal";

/** A reverse proxy that ends the callers' TLS, and opens its own to the verifier. */
export interface ProxySettings {
  /** Subnets in CIDR notation. Forwarded headers count only from these. */
  readonly trusted: readonly string[];
  /** The origin at which tills, kiosks and the office reach the proxy. */
  readonly publicUrl: string;
  /** The origin in the phones' links. */
  readonly phoneUrl: string;
  /** The address of this machine that the proxy connects to. */
  readonly listen: string;
}

/** A single address is the subnet that holds it alone. */
export function withPrefix(addressOrSubnet: string): string {
  const version = isIP(addressOrSubnet);
  return version === 0 ? addressOrSubnet : `${addressOrSubnet}/${version === 4 ? 32 : 128}`;
}
