import type { NetworkSetting, Problem } from "../contract/settings.ts";
import { type Interfaces, interfaceChoices, lanAddress } from "./interfaces.ts";
import { LOOPBACK } from "./ports.ts";

/** Where the listeners belong, given the setting and the interfaces that are up. */
export interface Plan {
  readonly phoneAddress: string;
  /** Null if the staff routes stay off the network. */
  readonly staffAddress: string | null;
  /** Why either is not where the setting wants it. */
  readonly phoneProblem: Problem | null;
  readonly staffProblem: Problem | null;
}

const NO_NETWORK: Problem = {
  code: "no-network",
  summary: "No shop network was found, so phones cannot reach this terminal.",
  remedy: "Connect it, choose its interface in Settings, or name its address with --phone-host.",
};

function gone(name: string, consequence: string): Problem {
  return {
    code: "interface-gone",
    summary: `The network interface ${name} is not connected, ${consequence}.`,
    remedy: "Check its cable or its Wi-Fi, or choose another interface in Settings.",
  };
}

export function planNetwork(
  setting: NetworkSetting,
  fixedHost: string | null,
  interfaces: Interfaces,
  currentAddress?: string,
): Plan {
  const choices = interfaceChoices(interfaces);
  const addressOf = (name: string): string | null =>
    choices.find((choice) => choice.name === name)?.address ?? null;
  const automatic = lanAddress(interfaces, currentAddress);
  const chosen = fixedHost ?? (setting.interface ? addressOf(setting.interface) : automatic);
  const instead = automatic
    ? `so phones can reach this terminal only at ${automatic}`
    : "so phones cannot reach this terminal";
  const phoneLack = setting.interface ? gone(setting.interface, instead) : NO_NETWORK;
  const phone = {
    phoneAddress: chosen ?? automatic ?? LOOPBACK,
    phoneProblem: chosen ? null : phoneLack,
  };
  if (!setting.staffOpen) return { ...phone, staffAddress: null, staffProblem: null };

  // The staff routes never fall back: that would open them to a network that nobody chose.
  const staffAddress = setting.staffInterface ? addressOf(setting.staffInterface) : chosen;
  const name = setting.staffInterface ?? setting.interface;
  const closed = "so other tills and kiosks cannot reach this terminal";
  const staffLack = name
    ? gone(name, closed)
    : { ...NO_NETWORK, summary: `No shop network was found, ${closed}.` };
  return { ...phone, staffAddress, staffProblem: staffAddress ? null : staffLack };
}
