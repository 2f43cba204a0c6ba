import { join } from "node:path";
import react from "@vitejs/plugin-react";
import { defineConfig, type UserConfig } from "vite";

const RENDERER = join(import.meta.dirname, "renderer");
const PAGES = join(import.meta.dirname, "dist/pages");

// The CSP allows files from the page's own origin only, so nothing may be inlined.
const BUILD = { emptyOutDir: true, assetsInlineLimit: 0, modulePreload: { polyfill: false } };

const STAFF: UserConfig = {
  root: RENDERER,
  build: {
    ...BUILD,
    outDir: join(PAGES, "staff"),
    rolldownOptions: {
      input: ["cashier", "kiosk", "office"].map((p) => join(RENDERER, p, "index.html")),
    },
  },
};

const PHONE: UserConfig = {
  root: join(RENDERER, "phone"),
  // Customers bring phones that are years old.
  build: { ...BUILD, outDir: join(PAGES, "phone"), target: ["safari15", "chrome90", "firefox91"] },
};

// Two builds, so that the phone listener's folder holds no staff code.
export default defineConfig(({ mode }) => ({
  plugins: [react()],
  publicDir: false,
  ...(mode === "phone" ? PHONE : STAFF),
}));
