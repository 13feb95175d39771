import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Locator } from "playwright-core";

/** Only a failing test waits this long. */
export const patience = 60_000;

export function environment(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set; use tests/editors/run`);
  return value;
}

/** Repeats `attempt` until it no longer throws. */
export async function eventually(attempt: () => unknown): Promise<void> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(100);
  }
}

/** The text of all that `locator` matches. The editor draws spaces as no-break spaces. */
export async function textOf(locator: Locator): Promise<string> {
  return (await locator.allTextContents()).join("\n").replaceAll("\u00a0", " ");
}

export async function shows(locator: Locator, part: string): Promise<void> {
  await eventually(async () => {
    const text = await textOf(locator);
    assert.ok(text.includes(part), `expected “${part}” in ${String(locator)}, which has:\n${text}`);
  });
}

export async function counts(locator: Locator, expected: number): Promise<void> {
  await eventually(async () => {
    assert.equal(await locator.count(), expected, `expected ${expected} of ${String(locator)}`);
  });
}
