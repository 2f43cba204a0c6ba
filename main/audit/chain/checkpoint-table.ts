import { setImmediate as nextTurn } from "node:timers/promises";
import { sql } from "kysely";
import type { Db } from "../../store/schema.ts";
import type { CheckpointStore, Extent, OpenLines } from "./checkpoint-store.ts";
import type { Line } from "./lines.ts";

/** Few enough that signing or checking them does not stall the event loop. */
const LINES_PER_TURN = 16;

async function* paced(rows: readonly { line: string }[]): AsyncGenerator<Line, void> {
  for (const [index, { line }] of rows.entries()) {
    if ((index + 1) % LINES_PER_TURN === 0) await nextTurn();
    yield { bytes: Buffer.from(line), whole: true };
  }
}

/**
 * The current shop's checkpoints on PostgreSQL. Each method is one statement: that is atomic without
 * a transaction, for which the shop's tills would wait.
 */
export class CheckpointTable implements CheckpointStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  async open(): Promise<OpenLines | null> {
    const rows = await this.#db
      .selectFrom("audit_checkpoints")
      .select("line")
      .orderBy("number")
      .execute();
    return rows.length === 0 ? null : { lines: paced(rows), close: async () => {} };
  }

  /** The first line and the last, which may be the same. Null if there is none. */
  async ends(): Promise<{ first: string; last: string; lines: number } | null> {
    const table = this.#db.selectFrom("audit_checkpoints");
    const ends = await table
      .select(["line as last", "number as lines"])
      .select(table.select("line").orderBy("number").limit(1).$asScalar().$notNull().as("first"))
      .orderBy("number", "desc")
      .limit(1)
      .executeTakeFirst();
    return ends ?? null;
  }

  async reaches({ lines }: Extent): Promise<boolean> {
    const last = this.#db.selectFrom("audit_checkpoints").select("number");
    return (await last.where("number", "=", lines).executeTakeFirst()) !== undefined;
  }

  async append({ lines }: Extent, line: string): Promise<void> {
    await this.#db
      .insertInto("audit_checkpoints")
      .values({ number: lines + 1, line })
      .execute();
  }

  async replace(lines: AsyncIterable<string>): Promise<void> {
    const all: string[] = [];
    for await (const line of lines) if (all.push(line) % LINES_PER_TURN === 0) await nextTurn();
    // The line feed at the start keeps a single empty line from counting as none.
    await sql`with surplus as (
        delete from audit_checkpoints where number not between 1 and ${all.length})
      insert into all_audit_checkpoints as kept (number, line)
        select place - 1, line
        from string_to_table(${["", ...all].join("\n")}, chr(10)) with ordinality as new (line, place)
        where place > 1
      on conflict (shop_id, number) do update set line = excluded.line
        where kept.line <> excluded.line`.execute(this.#db);
  }

  async keepAside(epoch: number): Promise<void> {
    await sql`insert into audit_checkpoints_before (epoch, number, line)
      select ${epoch}, number, line from audit_checkpoints on conflict do nothing`.execute(
      this.#db,
    );
  }
}
