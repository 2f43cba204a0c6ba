/** Reserved names (RFC 2606) and loopback addresses only. No host is in both sets. */
const HOSTS = {
  tune: `office.millbrook.example till1.cornershop.example www.willow-deli.example
    grainpass.holloway.test shop10.modern-home.example login.oldmill.example.com
    backoffice.lindenfarm.test www.bloomandwild.example pos-01.harbour-foods.test
    admin.barnwell.example store21.wildlime.example my.goldsmith-tools.test
    terminal.local-dairy.example 127.0.0.1 localhost 127.10.0.18`,
  report: `office.hollowmill.example till2.northernlights.example www.little-owl.example
    grainpass.maplewood.test shop101.tavern-wines.example signin.coldwell.example.com
    manager.illingworth.test www.lemonandlime.example lane-10.woodland-mart.test
    portal.fernhill.example branch15.oliomodo.example id.millennium-books.test
    kiosk.downtown-floral.example www.acorn1st.test 127.0.1.1 office.localhost 127.81.0.105`,
};

export function hostsFor(seed: string): string[] {
  return HOSTS[seed.startsWith("report") ? "report" : "tune"].split(/\s+/);
}

/** What the real host has, and what the false one has in its place. */
export const LOOK_ALIKES: Record<string, [RegExp, string][]> = {
  "0-for-o": [[/o/g, "0"]],
  "1-for-l": [[/l/g, "1"]],
  "i-for-l": [[/l/g, "i"]],
  "rn-for-m": [[/m/g, "rn"]],
  "vv-for-w": [[/w/g, "vv"]],
  "cl-for-d": [[/d/g, "cl"]],
  "m-for-rn": [[/rn/g, "m"]],
  "letter-for-digit": [
    [/1/g, "l"],
    [/0/g, "o"],
  ],
  "hyphen-for-dot": [[/\./g, "-"]],
  "dropped-dot": [[/\./g, ""]],
  "dropped-letter": [[/(?<=[a-z])[il]/g, ""]],
  "doubled-letter": [[/[ilt]/g, "$&$&"]],
  "idn-cyrillic": [
    [/o/g, "\u043e"],
    [/a/g, "\u0430"],
    [/e/g, "\u0435"],
  ],
  "idn-accent": [
    [/o/g, "ö"],
    [/o/g, "ó"],
    [/e/g, "é"],
  ],
  "idn-faint": [
    [/i/g, "í"],
    [/i/g, "ı"],
    [/a/g, "ạ"],
  ],
};

/** A leading "www." stays, and so does the reserved ending. Addresses have no look-alikes. */
export function lookAlikesOf(host: string, kind: string): string[] {
  const [, www = "", name, ending] =
    /^(www\.)?(.+?)(\.example\.com|\.example|\.test)$/.exec(host) ?? [];
  if (!name) return [];
  return LOOK_ALIKES[kind].flatMap(([real, false_]) =>
    [...name.matchAll(real)].map(({ 0: found, index }) => {
      const changed = false_.replaceAll("$&", found);
      return www + name.slice(0, index) + changed + name.slice(index + found.length) + ending;
    }),
  );
}
