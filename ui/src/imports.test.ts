import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

/** A part may import only those before it. */
const LAYERS = ["bindings", "i18n", "format", "links", "backend", "components", "features", "app"];

/** `features/mail` for a feature's file, and the top folder for any other. */
function partOf(path) {
  const [top, next] = path.split(/[\\/]/);
  return top === "features" ? `${top}/${next}` : top.replace(/\.tsx?$/, "");
}

/** Each part, with the other parts that it imports. */
function imports() {
  const parts = new Map();
  for (const file of readdirSync(import.meta.dirname, { recursive: true })) {
    if (!/(?<!\.test)\.tsx?$/.test(file) || !file.includes(sep)) continue;
    const source = readFileSync(join(import.meta.dirname, file), "utf8");
    const targets = [...source.matchAll(/(?:from |import\()"(@\/|\.\.\/)([^"]+)"/g)].map(
      ([, start, rest]) => partOf(start === "@/" ? rest : join(dirname(file), start + rest)),
    );
    const part = partOf(file);
    parts.set(part, new Set([...(parts.get(part) ?? []), ...targets.filter((it) => it !== part)]));
  }
  return parts;
}

test("no part imports a later layer", () => {
  const layer = (part) => LAYERS.indexOf(part.split("/")[0]);
  const upward = [...imports()].flatMap(([part, targets]) =>
    [...targets]
      .filter((it) => layer(part) >= 0 && layer(it) > layer(part))
      .map((it) => `${part} → ${it}`),
  );
  expect(upward).toEqual([]);
});

test("no feature comes back to itself through others", () => {
  const left = imports();
  expect(left.has("features/attention")).toBe(true);
  // What stays after taking away every part that needs none of the rest is a cycle, or uses one.
  const free = () => [...left].find(([, targets]) => ![...targets].some((it) => left.has(it)));
  for (let part = free(); part; part = free()) left.delete(part[0]);
  expect([...left.keys()]).toEqual([]);
});
