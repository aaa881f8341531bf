import { useEffect, useEffectEvent } from "react";

const ASK_EVERY_MS = 3000;

/** Asks the provider more often than the charger would, while somebody watches for the answer. */
export function useAsking(waiting: boolean, ask: () => Promise<unknown>): void {
  const askNow = useEffectEvent(ask);
  useEffect(() => {
    if (!waiting) return;
    let busy = false;
    const timer = setInterval(() => {
      if (busy) return;
      busy = true;
      // A failure is recorded by the engine, which goes on asking by itself.
      void askNow()
        .catch(() => undefined)
        .finally(() => (busy = false));
    }, ASK_EVERY_MS);
    return () => clearInterval(timer);
  }, [waiting]);
}
