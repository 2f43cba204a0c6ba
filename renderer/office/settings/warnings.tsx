import type { ReactElement } from "react";

export function Warnings(): ReactElement | null {
  return null;
}
