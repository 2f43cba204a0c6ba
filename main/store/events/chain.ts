export type ChainEvent = never;
