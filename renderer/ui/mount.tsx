import type { ReactNode } from "react";
import { createRoot } from "react-dom/client";
import "./tokens.css";
import "./controls.css";
import "./status.css";

export function mount(page: ReactNode): void {
  const root = document.getElementById("root");
  if (!root) throw new Error("The page has no #root element.");
  createRoot(root).render(page);
}
