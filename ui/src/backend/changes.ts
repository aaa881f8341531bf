import { listen } from "@tauri-apps/api/event";

import { refresh } from "./queries";

/** A round is followed by a rest this many times as long, which leaves the engine to its charging. */
const REST_FACTOR = 3;
const LONGEST_REST_MS = 2000;

/** Returns a function that asks for a round. Calls made during a round or its rest share the next. */
export function inRounds(round: () => Promise<void>): () => void {
  let [running, wanted] = [false, false];
  async function catchUp(): Promise<void> {
    running = true;
    while (wanted) {
      wanted = false;
      const start = performance.now();
      await round();
      const rest = Math.min(REST_FACTOR * (performance.now() - start), LONGEST_REST_MS);
      await new Promise((resolve) => setTimeout(resolve, rest));
    }
    running = false;
  }
  return () => {
    wanted = true;
    if (!running) void catchUp();
  };
}

/** Keeps the screen current as the engine commits. */
export async function refreshOnChanges(): Promise<void> {
  await listen("changed", inRounds(refresh));
}
