import { isIP } from "node:net";
import type { Finding } from "../contract/health.ts";
import type { Problem } from "../contract/settings.ts";
import { hostNameProblem, hostOf } from "../network/host-name.ts";
import { interfaceChoices, isLoopback, isOwnAddress } from "../network/interfaces.ts";
import { LOOPBACK, portProblem, tryPort } from "../network/ports.ts";
import { check, fail, pass, unavailable, type Verdicts, warn } from "./finding.ts";
import { judgeProxyReach } from "./proxy.ts";
import { askHealth, shakeHands } from "./reach.ts";
import type { Situation } from "./situation.ts";

interface Listener {
  readonly address: string;
  readonly port: number;
  readonly reach: (host: string, port: number) => Promise<string | null>;
}

/** A listener on every interface is also on loopback. */
const REACHED_AT: Readonly<Record<string, string>> = { "0.0.0.0": LOOPBACK, "::": LOOPBACK };

function listenersOf({ run: { staffPort, network } }: Situation): Listener[] {
  const secure = network.staff ? [network.phone, network.staff] : [network.phone];
  return [
    { address: LOOPBACK, port: staffPort, reach: askHealth },
    ...secure.map(({ address, port }) => ({
      address: REACHED_AT[address] ?? address,
      port,
      reach: shakeHands,
    })),
  ];
}

function isDisconnection({ code }: Problem): boolean {
  return code === "interface-gone" || code === "no-network";
}

/** Phones may have another resolver than this machine, so a name's fault is only a warning. */
export function judgeNetworkProblem({ code, summary, remedy }: Problem): Verdicts {
  return (code === "host-name-unresolved" ? warn : fail)(summary, remedy);
}

function judgeAddress({ run: { network }, machine }: Situation): Verdicts {
  const problems = network.problems.filter(({ code }) => code !== "host-name-unresolved");
  if (problems.length > 0) return problems.flatMap(judgeNetworkProblem);
  const { address } = network.phone;
  const interfaces = machine.interfaces();
  if (network.proxied) {
    return isOwnAddress(interfaces, REACHED_AT[address] ?? address)
      ? pass(`The proxy is expected at ${address}.`)
      : fail(`${address} is not an address of this machine.`, "Give --listen one that is.");
  }
  const remedy = network.fixedHost
    ? "Start the terminal without --phone-host, or with its address on the shop's network."
    : "Choose the shop's interface in Settings.";
  if (!isOwnAddress(interfaces, address))
    return fail(`${address} is not an address of this machine.`, remedy);
  const choice = interfaceChoices(interfaces).find((one) => one.address === address);
  if (!choice && isLoopback(address))
    return warn(`The terminal is at ${address}, which phones cannot reach.`, remedy);
  const where = choice ? `${address}, on ${choice.name}` : address;
  if (choice && !choice.isPrivate) {
    return warn(
      `The terminal is at ${where}, which is not a private address.`,
      "Make sure that a firewall keeps the internet out, or choose another interface in Settings.",
    );
  }
  return pass(`The terminal is at ${where}.`);
}

async function judgeHostName({ run: { network }, machine }: Situation): Promise<Verdicts> {
  const host = hostOf(network.phone.url);
  if (isIP(host)) {
    return warn(
      "The phones' links name an address. If it changes, each customer needs the PIN once more.",
      "Set a host name in Settings, or reserve the address in the router.",
    );
  }
  if (isLoopback(network.phone.address) && network.problems.some(isDisconnection))
    return unavailable(`${host} cannot be checked without the network.`, "Connect it first.");
  const problem = await hostNameProblem(machine, host, network.phone.address);
  return problem ? judgeNetworkProblem(problem) : pass(`${host} leads to this terminal.`);
}

async function judgeFreePorts(situation: Situation): Promise<Verdicts> {
  const fixed = listenersOf(situation).filter(({ port }) => port !== 0);
  if (fixed.length === 0) return pass("The system picks free ports at each start.");
  const interfaces = situation.machine.interfaces();
  const problems: Problem[] = [];
  for (const { address, port } of fixed) {
    const code = isOwnAddress(interfaces, address) ? await tryPort(address, port) : "EADDRNOTAVAIL";
    if (code) problems.push(portProblem(code, address, port));
  }
  if (problems.length > 0) return problems.flatMap(judgeNetworkProblem);
  return pass(`These ports are free: ${fixed.map(({ port }) => port).join(", ")}.`);
}

async function judgeAnswers(situation: Situation): Promise<Verdicts> {
  if (!situation.running) {
    return unavailable(
      "No terminal is running on this data folder.",
      "Start it with `grainpass` or `grainpass serve`, and check again.",
    );
  }
  const listeners = listenersOf(situation);
  const interfaces = situation.machine.interfaces();
  const failures = await Promise.all(
    listeners.map(async ({ address, port, reach }) => {
      // The addresses come from a file, and no file may send this check to another machine.
      const own = isOwnAddress(interfaces, address);
      const cause = own ? await reach(address, port) : "not an address of this machine";
      const summary = `The terminal does not answer on ${address}, port ${port} (${cause}).`;
      return cause ? [fail(summary, "Restart it, and check this machine's firewall.")] : [];
    }),
  );
  if (failures.flat().length > 0) return failures.flat();
  const ports = listeners.map(({ port }) => port).join(", ");
  return pass(`The terminal answers on ports ${ports}, as seen from this machine.`);
}

export async function checkNetwork(situation: Situation): Promise<Finding[]> {
  const findings = await Promise.all([
    check("network", "address", () => judgeAddress(situation)),
    check("network", "host-name", () =>
      situation.run.network.proxied ? judgeProxyReach(situation) : judgeHostName(situation),
    ),
    situation.running ? [] : check("network", "ports", () => judgeFreePorts(situation)),
    check("network", "verifier", () => judgeAnswers(situation)),
  ]);
  return findings.flat();
}
