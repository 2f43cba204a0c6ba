import QRCode from "qrcode";

export const CODE_MARGIN_MODULES = 4;

export interface PageContent {
  readonly layout: "waiting" | "shop";
  readonly title: string;
  readonly code: string | null;
  readonly heading?: string;
  /** What the search box holds. The waiting page has one only if this is given. */
  readonly search?: string;
  /** HTML above everything else. */
  readonly banner?: string;
}

const STYLE = `body { margin: 0; font: 16px system-ui, sans-serif; color: #16181d; overflow: hidden }
h1 { font-size: 26px; margin: 0 0 8px } p { margin: 0 0 14px }
#code { width: 240px; height: 240px; flex: none } #code svg { display: block }
input { font: inherit; padding: 8px 14px; border: 1px solid #8a8f98; border-radius: 6px }
.waiting { background: #c8c8c8; text-align: center } .waiting main { padding: 24px 16px }
.waiting #code { margin: auto } .waiting input { width: 60%; margin-top: 12px; border-radius: 20px }
.shop { background: #f4f2ee } .shop main { display: flex; gap: 32px; padding: 24px 32px }
header { display: flex; gap: 24px; align-items: center; padding: 12px 32px; background: #23523f;
  color: white; white-space: nowrap } header input { flex: 0 1 460px; min-width: 0; border-radius: 20px }
label, label input { display: block; margin: 4px 0 12px }`;

export async function pageHtml(content: PageContent): Promise<string> {
  const { layout, title, code, heading, search, banner = "" } = content;
  const svg = code && (await QRCode.toString(code, { type: "svg", margin: CODE_MARGIN_MODULES }));
  const picture = svg ? `<div id="code">${svg}</div>` : "";
  const box = `<input placeholder="Search the shop" value="${search ?? ""}">`;
  const body =
    layout === "waiting"
      ? `${search ? box : ""}<main><h1>${heading ?? "Photograph this window"}</h1>
        <p>Get the address bar and this code into one photo.</p>${picture}</main>`
      : `<header><b>Corner Shop</b>${box}<span>Offers</span><span>Basket</span></header>
        <main>${picture}<form><h1>${heading ?? "Confirm with your phone"}</h1>
        <label>E-mail<input value="manager@mail.example"></label>
        <label>Recovery code<input></label><button>Continue</button></form></main>`;
  return `<!doctype html><html lang="en"><title>${title}</title><link rel="icon" href="data:,">
    <style>${STYLE}</style><body class="${layout}">${banner}${body}`;
}

/** A toolbar that the page draws with CSS. */
export function drawnToolbar(address: string, theme: "light" | "dark"): string {
  const [bar, field, ink] =
    theme === "dark" ? ["#3c3c3c", "#282828", "#e3e3e3"] : ["#ffffff", "#e9eef6", "#1f1f1f"];
  return `<div style="display: flex; gap: 18px; align-items: center; padding: 6px 14px;
    background: ${bar}; color: ${ink}; font-size: 14px; text-align: left; white-space: nowrap">
    <span>←</span><span>→</span><span>↻</span>
    <div style="flex: 1; padding: 0 14px; line-height: 34px; border-radius: 17px; background: ${field}">
    ⓘ &nbsp; ${address}</div><span>☆</span><span>⋮</span></div>`;
}

/** A picture of the real toolbar, pixel for pixel. */
export function copiedToolbar(png: Buffer, cssWidth: number): string {
  const source = `data:image/png;base64,${png.toString("base64")}`;
  return `<img style="display: block; width: ${cssWidth}px" src="${source}">`;
}
