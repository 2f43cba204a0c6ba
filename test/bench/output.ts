import { loadavg } from "node:os";

export function heading(text: string): void {
  console.log(`\n${text} (load ${loadavg()[0].toFixed(1)})`);
}

export function figure(name: string, value: string): void {
  console.log(`  ${name.padEnd(44)}${value}`);
}

/** A miss makes the run exit 1. */
export function target(name: string, value: string, wanted: string, met: boolean): void {
  figure(name, `${value.padEnd(26)} target ${wanted}: ${met ? "met" : "MISSED"}`);
  if (!met) process.exitCode = 1;
}

export function timed(ms: number, decodes: number): string {
  return `${ms.toFixed(0).padStart(4)} ms  ${decodes.toFixed(2)} x decode`;
}
