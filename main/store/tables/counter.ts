export type CounterTables = Record<never, never>;
