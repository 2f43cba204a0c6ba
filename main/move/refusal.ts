/** Something that the operator can put right. The message says what, and how. */
export class MoveRefusal extends Error {
  override readonly name = "MoveRefusal";
}

const MAX_NAMED = 20;

export function someOf(names: readonly string[]): string {
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
  const shown = names.slice(0, MAX_NAMED).map((name) => JSON.stringify(name));
  return shown.join(", ") + more;
}
