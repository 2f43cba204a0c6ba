// The network's slips beside the host, which would keep the text from parsing. A mended text is
// only a proposal: the pixels must still show the "://" before the host and the ":" after it.
import type { Transcript } from "./transcribe.ts";

/** Struck-out letters read badly. */
const ROUGH_SCHEME =
  /^(?!s?ftp)(?=[a-z-]*(?:t[a-z]?p|ps|[hnb]t))[a-z-]{3,6}(?:[:.]?\/\/|:[l1i]?\/)/;
/** A port is dim. No top-level domain has two digits, so this is not the end of a longer host. */
const ROUGH_PORT =
  /^((?:https:\/\/)?[^/:@]*[a-z]{2})[:.]((?=[obs]*\d[obs]*\d)[\dobs]{3,5})(?=\/|$)/;
const DIGITS: Readonly<Record<string, string>> = { o: "0", b: "8", s: "8" };

function withWholeScheme(transcript: Transcript): Transcript {
  const length = ROUGH_SCHEME.exec(transcript.text)?.[0].length;
  if (length === undefined) return transcript;
  const { text, xs } = transcript;
  const schemeXs = Array.from("https://", () => xs[length - 1] as number);
  return {
    ...transcript,
    // No browser shows a third slash, and the network takes an l there for one.
    text: `https://${text.slice(length).replace(/^\//, "l")}`,
    xs: [...schemeXs, ...xs.slice(length)],
  };
}

function withWholePort(transcript: Transcript): Transcript {
  const text = transcript.text.replace(
    ROUGH_PORT,
    (_, before: string, port: string) =>
      `${before}:${[...port].map((symbol) => DIGITS[symbol] ?? symbol).join("")}`,
  );
  return { ...transcript, text };
}

export function mended(transcript: Transcript): Transcript {
  return withWholePort(withWholeScheme(transcript));
}
