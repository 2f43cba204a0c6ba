export type CustomerEvent = {
  readonly type: "card-added" | "card-removed";
  readonly cardId: string;
};
