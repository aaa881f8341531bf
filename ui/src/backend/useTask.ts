import { useRef, useState } from "react";

import { refresh } from "./queries";

export interface Task {
  busy: boolean;
  /** Why the last run failed, or `null`. */
  error: unknown;
  /** Runs the work unless some is under way, refreshes the screen, then calls `done`. */
  run: <Result>(work: () => Promise<Result>, done?: (result: Result) => void) => void;
  clearError: () => void;
}

/** Work that changes something, and so must not start twice. */
export function useTask(onError?: (error: unknown) => void): Task {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<unknown>(null);
  // State would tell a second click too late.
  const running = useRef(false);

  const run: Task["run"] = (work, done) => {
    if (running.current) return;
    running.current = true;
    setBusy(true);
    setError(null);
    void work()
      .then(async (result) => {
        await refresh();
        done?.(result);
      })
      .catch((failure: unknown) => {
        setError(failure);
        onError?.(failure);
      })
      .finally(() => {
        running.current = false;
        setBusy(false);
      });
  };
  return { busy, error, run, clearError: () => setError(null) };
}
