export function cardName({ lastFour }: { readonly lastFour: string | null }): string {
  return lastFour ? `The card ending in ${lastFour}` : "The card";
}
