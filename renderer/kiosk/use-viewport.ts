import { useEffect, useState } from "react";
import type { Viewport } from "./stage.ts";

function measure(): Viewport {
  return { width: innerWidth, height: innerHeight, ratio: devicePixelRatio };
}

export function useViewport(): Viewport {
  const [viewport, setViewport] = useState(measure);
  useEffect(() => {
    const update = (): void => setViewport(measure());
    // A move to another display can change the ratio without a resize event.
    const sameRatio = matchMedia(`(resolution: ${viewport.ratio}dppx)`);
    sameRatio.addEventListener("change", update);
    addEventListener("resize", update);
    update();
    return () => {
      sameRatio.removeEventListener("change", update);
      removeEventListener("resize", update);
    };
  }, [viewport.ratio]);
  return viewport;
}
