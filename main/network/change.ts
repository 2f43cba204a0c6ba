import type { NetworkSetting, Problem } from "../contract/settings.ts";
import { type Interfaces, interfaceChoices } from "./interfaces.ts";
import type { Plan } from "./plan.ts";

type Changes = Partial<NetworkSetting>;

export function unknownInterface(changes: Changes, interfaces: Interfaces): Problem | null {
  const connected = interfaceChoices(interfaces).map(({ name }) => name);
  const name = [changes.interface, changes.staffInterface].find(
    (one) => one && !connected.includes(one),
  );
  if (!name) return null;
  return {
    code: "interface-gone",
    summary: `The network interface ${name} is not connected.`,
    remedy: "Connect it first, or choose another.",
  };
}

/** A fault that was there before does not stand in the way of a change that leaves it alone. */
export function problemCausedBy(
  changes: Changes,
  { phoneProblem, staffProblem }: Pick<Plan, "phoneProblem" | "staffProblem">,
): Problem | null {
  const touches = (...names: (keyof Changes)[]): boolean => names.some((name) => name in changes);
  if (phoneProblem && touches("interface")) return phoneProblem;
  return touches("interface", "staffOpen", "staffInterface", "staffPort") ? staffProblem : null;
}
