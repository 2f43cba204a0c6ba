import { BOOKMARK_PATH } from "../../net/limits.ts";

// The address shows the bookmark at all times, so that a link can be neither copied nor bookmarked.
// The link lies in the tab's history, which outlives a reload, and Android's ending of the page
// behind the camera app.

export function keepLink(link: string | null): void {
  history.replaceState({ link }, "", BOOKMARK_PATH);
}

/** The link that this tab was opened with, or was busy with. */
export function takeLink(): string | null {
  const link = location.pathname === BOOKMARK_PATH ? history.state?.link : location.pathname;
  keepLink(link ?? null);
  return link ?? null;
}
