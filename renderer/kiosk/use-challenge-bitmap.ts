import { useEffect, useState } from "react";
import { shopHeader } from "../net/shop.ts";
import { pauseBeforeRetry } from "../net/watch.ts";

async function load(url: string, signal: AbortSignal): Promise<ImageBitmap | null> {
  while (!signal.aborted) {
    try {
      const response = await fetch(url, { signal, cache: "no-store", headers: shopHeader() });
      // The probe is a few grey levels deep, which a colour conversion would distort.
      if (response.ok) {
        return await createImageBitmap(await response.blob(), { colorSpaceConversion: "none" });
      }
    } catch {
      // The kiosk's long poll reports a lost connection; here it is enough to try again.
    }
    await pauseBeforeRetry();
  }
  return null;
}

/** Null until this very picture has arrived, so that a spent challenge is never on screen. */
export function useChallengeBitmap(url: string): ImageBitmap | null {
  const [loaded, setLoaded] = useState<{ url: string; bitmap: ImageBitmap } | null>(null);
  useEffect(() => {
    const wanted = new AbortController();
    const loading = load(url, wanted.signal);
    void loading.then((bitmap) => bitmap && !wanted.signal.aborted && setLoaded({ url, bitmap }));
    return () => {
      wanted.abort();
      void loading.then((bitmap) => bitmap?.close());
    };
  }, [url]);
  return loaded?.url === url ? loaded.bitmap : null;
}
