export type Layer = "digits" | "letters" | "symbols" | "accents";

/** Between them they hold every printable ASCII character, so that any usual password can be typed. */
const ROWS: Readonly<Record<Exclude<Layer, "digits">, readonly string[]>> = {
  letters: ["1234567890", "qwertyuiop", "asdfghjkl@", "zxcvbnm-_."],
  symbols: ["1234567890", "!?#$%&*+=/", "()[]{}<>\\|", "^~`'\":;,€£"],
  accents: ["àáâãäåąæçćčďè", "éêëęěğìíîïıłñ", "ńňòóôõöőøœřśš", "şßťùúûüůűýźżž"],
};

export function decimalSign(locale: string | undefined): string {
  const parts = new Intl.NumberFormat(locale).formatToParts(0.5);
  return parts.find(({ type }) => type === "decimal")?.value ?? ".";
}

function capital(letter: string): string {
  // "ß" would become two letters, and "I" is on the first layer already.
  return letter === "ß" ? "ẞ" : letter === "ı" ? "İ" : letter.toUpperCase();
}

/** The keys that type a character. `decimal` is for the digits layer, and may be empty. */
export function characterRows(layer: Layer, shifted: boolean, decimal: string): string[][] {
  const rows = layer === "digits" ? ["123", "456", "789", `0${decimal}`] : ROWS[layer];
  return rows.map((row) => [...row].map((key) => (shifted ? capital(key) : key)));
}
