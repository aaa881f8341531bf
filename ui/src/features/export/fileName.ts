import type { Exported } from "@/bindings/Exported";

function subject(what: Exported): (string | null | undefined)[] {
  switch (what.kind) {
    case "subscriptions":
      return [what.kind];
    case "attempts":
    case "attention":
      return [what.kind, what.filter.from, what.filter.to];
    case "report":
      return [what.kind, what.request.from, what.request.to];
    case "figure":
      return [what.rows.figure, what.rows.from, what.rows.to];
  }
}

/** Names the period too, so that one month's file does not replace another's. */
export function suggestName(what: Exported, extension: string): string {
  return `${["duebook", ...subject(what)].filter(Boolean).join("_")}.${extension}`;
}

/** A name typed without its ending gets the format's. */
export function withEnding(path: string, extension: string): string {
  return /\.(csv|xlsx)$/i.test(path) ? path : `${path}.${extension}`;
}

/** Any other path would be read from whichever folder Duebook was started in. */
export function isAbsolute(path: string): boolean {
  return /^([a-z]:)?[\\/]/i.test(path);
}
