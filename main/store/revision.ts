import type { Seen } from "../contract/settings.ts";

/** Some of a setting's values. One that is undefined stays as it is. */
export type Wanted<Values> = { readonly [Name in keyof Values]?: Values[Name] | undefined };

/** The wanted values that differ from the current ones. */
export function differences<Values extends object>(
  current: Values,
  wanted: Wanted<Values>,
): Partial<Values> {
  const differing = Object.entries(wanted).filter(
    ([name, value]) => value !== undefined && value !== current[name as keyof Values],
  );
  return Object.fromEntries(differing) as Partial<Values>;
}

/** The current values that `changes` would replace. */
export function replacedBy<Values extends object>(
  current: Values,
  changes: Partial<Values>,
): Partial<Values> {
  const replaced = Object.entries(current).filter(([name]) => name in changes);
  return Object.fromEntries(replaced) as Partial<Values>;
}

export function changedMeanwhile(current: object, seen: Seen = {}): boolean {
  return Object.keys(differences(current, seen)).length > 0;
}
