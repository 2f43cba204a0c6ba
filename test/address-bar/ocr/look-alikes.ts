import { seededUniform } from "../../../main/simulator/random.ts";

const WORDS = `office market corner mill willow modern dairy food till shop admin home world
  london village flower clinic cloud media demo wine garden portal login green quay family
  jam express bakery kiosk north lane 24 store7 b2b hub zone city10 supply`.split(/\s+/);
const ENDINGS = ["com", "example", "co.uk", "org", "net", "shop", "test", "de", "io", "local"];

/** For each kind, what a look-alike has in the place of what. */
export const DISGUISES = {
  "0 for o": [["o", "0"]],
  "1 for l or i": [
    ["l", "1"],
    ["i", "1"],
  ],
  "l and i": [
    ["i", "l"],
    ["l", "i"],
  ],
  "rn for m": [
    ["m", "rn"],
    ["m", "rn"],
    ["m", "nn"],
    ["rn", "m"],
  ],
  "vv for w, cl for d": [
    ["w", "vv"],
    ["d", "cl"],
    ["cl", "d"],
  ],
  "hyphen and dot": [
    [".", "-"],
    ["-", "."],
    [".", ""],
    ["-", ""],
    ["-", "--"],
    ["o", "o."],
  ],
  "doubled or dropped": [
    ["l", "ll"],
    ["i", "ii"],
    ["f", "ff"],
    ["o", "oo"],
    ["ll", "l"],
    ["ff", "f"],
    ["i", ""],
    ["r", "rr"],
  ],
  "other letters": [
    ["g", "q"],
    ["e", "c"],
    ["c", "e"],
    ["o", "a"],
    ["i", "j"],
    ["g", "9"],
    ["s", "5"],
    ["t", "f"],
    ["u", "v"],
    ["n", "h"],
  ],
  accents: [..."öóòọơøáàạäåéèẹėêçñüúụșķţłļġýṃ"].map((letter) => [
    { ø: "o", ł: "l" }[letter] ?? letter.normalize("NFD")[0],
    letter,
  ]),
  "accents on i": [..."íìıïîịī"].map((letter) => ["i", letter]),
};

function chooser(seed: string) {
  const between = seededUniform(seed);
  return (items) => items[Math.floor(between(0, items.length))];
}

export function randomHost(seed: string): string {
  const pick = chooser(`host:${seed}`);
  if (pick([...Array(12).keys()]) === 0) {
    return pick([
      "localhost",
      "192.168.1.20",
      "10.0.11.107",
      "127.0.0.1",
      "till",
      "xn--bcher-kva.example",
    ]);
  }
  const name = pick([pick(WORDS), `${pick(WORDS)}-${pick(WORDS)}`, pick(WORDS) + pick(WORDS)]);
  return `${pick(["", "www.", "office.", `${pick(WORDS)}.`])}${name}.${pick(ENDINGS)}`;
}

/** A host, and another that differs from it by one disguise of that kind. */
export function randomLookAlike(kind: string, seed: string): { real: string; shown: string } {
  const pick = chooser(`disguise:${seed}`);
  const [from, to] = pick(DISGUISES[kind]);
  for (let attempt = 0; ; attempt++) {
    const real = randomHost(`${seed}:${attempt}`);
    const places = [...real].map((_, at) => at).filter((at) => real.startsWith(from, at));
    if (places.length === 0) continue;
    const at = pick(places);
    const shown = real.slice(0, at) + to + real.slice(at + from.length);
    if (!shown.includes("..") && !shown.endsWith(".")) return { real, shown };
  }
}

/** As Chromium or Firefox would show it, with the bright part in braces. */
export function randomAddress(host: string, seed: string): string {
  const pick = chooser(`address:${seed}`);
  const bright = pick([host, host.split(".").slice(-2).join(".")]);
  const after = pick(["", "/office/", ":8443/office/", "/sign-in?next=%2Forders", "/login"]);
  return `${pick(["", "", "https://"])}${host.slice(0, -bright.length)}{${bright}}${after}`;
}
