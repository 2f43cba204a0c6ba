import { create } from "qrcode";
import { type ReactElement, useMemo } from "react";

/** The quiet zone that the QR standard asks for. */
const QUIET_MODULES = 4;

export function PairingCode({ url }: { url: string }): ReactElement {
  const { side, path } = useMemo(() => {
    const { size, data } = create(url, { errorCorrectionLevel: "M" }).modules;
    const squares = Array.from(data, (dark, index) =>
      dark ? `M${index % size} ${Math.floor(index / size)}h1v1h-1z` : "",
    );
    return { side: size + 2 * QUIET_MODULES, path: squares.join("") };
  }, [url]);
  return (
    <svg
      className="pairing-code"
      viewBox={`${-QUIET_MODULES} ${-QUIET_MODULES} ${side} ${side}`}
      shapeRendering="crispEdges"
      role="img"
      aria-label="QR code that opens this session on your phone"
    >
      <path d={path} />
    </svg>
  );
}
