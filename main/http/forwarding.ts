import type { FastifyRequest } from "fastify";
import type { ProxySettings } from "../network/proxy.ts";
import { isInSubnets } from "../screening/location/subnet.ts";

export type IsProxy = (address: string | undefined) => boolean;

const FORWARDING = /^(forwarded|via|x-real-ip|x-forwarded-.*)$/;

/** Also fits Fastify's `trustProxy`, which then gives `request.ip`, `host` and `protocol`. */
export function proxyTest(proxy: ProxySettings | null): IsProxy {
  return (address = "") => proxy !== null && isInSubnets(address, proxy.trusted) === true;
}

/** No other staff listener is without TLS. The socket says so, whatever a header claims. */
export function isOnLoopbackListener({ socket }: FastifyRequest): boolean {
  return !("encrypted" in socket);
}

/** Whether any proxy, trusted or not, says that it has passed the request on. */
export function isForwarded({ headers }: FastifyRequest): boolean {
  return Object.keys(headers).some((name) => FORWARDING.test(name));
}

/** Not by the caller's address: a proxy on this machine makes every caller look local. */
export function isLocal(request: FastifyRequest): boolean {
  return isOnLoopbackListener(request) && !isForwarded(request);
}
