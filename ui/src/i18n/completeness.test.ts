import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";

import { styles, templates } from "../format/say";

import { resources } from ".";
import { languages } from "./language";

const CRATES = join(import.meta.dirname, "../../../src-tauri/crates");

/** `{ a: { b: "x" } }` as `[["a.b", "x"]]`. */
function flatten(tree, prefix = "") {
  return Object.entries(tree).flatMap(([key, value]) =>
    typeof value === "string" ? [[prefix + key, value]] : flatten(value, `${prefix}${key}.`),
  );
}

/** Each key that a language needs, with its English text. A plural needs that language's forms. */
function neededKeys(language) {
  const english = new Map(flatten(resources.en.translation));
  const needed = new Map();
  for (const [key, text] of english) {
    const [, stem, form] = /^(.*)_(one|two|few|other)$/.exec(key) ?? [];
    if (!english.has(`${stem}_one`) || !english.has(`${stem}_other`)) needed.set(key, text);
    else if (form === "other") {
      const type = stem.endsWith("_ordinal") ? "ordinal" : "cardinal";
      const { pluralCategories } = new Intl.PluralRules(language, { type }).resolvedOptions();
      for (const category of pluralCategories) needed.set(`${stem}_${category}`, text);
    }
  }
  return needed;
}

/** The first argument of each `message!`, and of a local `say!` that wraps it. */
function templatesIn(source) {
  const code = source.split(/#\[cfg\(test\)\]\s*mod \w+ \{/)[0].replace(/^\s*\/\/.*$/gm, "");
  const calls = code.matchAll(/\b(?:message|say)!\s*\(\s*(?:"((?:[^"\\]|\\.)*)"|r(#*)"(.*?)"\2)/gs);
  const escapes = { n: "\n", r: "\r", t: "\t" };
  const unescape = (_, hex, letter) =>
    hex ? String.fromCodePoint(parseInt(hex, 16)) : (escapes[letter] ?? letter ?? "");
  return [...calls].map(
    ([, text, , raw]) => raw ?? text.replace(/\\(?:\r?\n\s*|u\{(\w+)\}|(.))/g, unescape),
  );
}

/** Each template that can reach the window, with the file that has it. */
function rustTemplates() {
  const files = ["billing", "providers", "engine"].flatMap((crate) =>
    readdirSync(join(CRATES, crate, "src"), { recursive: true })
      .filter((file) => file.endsWith(".rs"))
      .map((file) => join(crate, "src", file)),
  );
  const read = (file) => readFileSync(join(CRATES, file), "utf8");
  return new Map(files.flatMap((file) => templatesIn(read(file)).map((it) => [it, file])));
}

/** The names of the gaps, in `{{name, format}}` or `{name:style}`. */
function gaps(text) {
  return [...new Set([...text.matchAll(/\{(\w+)/g)].map(([, name]) => name))].sort().join();
}

/** Fails with every line, where a comparison of lists would cut a long one short. */
function expectNone(what, lines) {
  expect(lines.length, `${what}:\n${lines.join("\n")}\n`).toBe(0);
}

test("the scan reads Rust's string literals", () => {
  const source = String.raw`
    /// message!("In a comment.")
    message!("Plain {a}.", a = "not this");
    duebook_billing::message!(
        "Two \
         lines, \"quoted\", \u{2026} C:\\new",
    );
    message!(r#"Raw "text"\n"#);
    #[cfg(test)]
    mod tests { message!("In a test.") }`;
  expect(templatesIn(source)).toEqual([
    "Plain {a}.",
    'Two lines, "quoted", … C:\\new',
    'Raw "text"\\n',
  ]);
});

describe.each(languages.filter((language) => language !== "en"))("%s", (language) => {
  const needed = neededKeys(language);
  const texts = new Map(flatten(resources[language].translation));
  const inRust = rustTemplates();
  const translated = templates.get(language) ?? new Map();

  test("has every key of the window, and no other", () => {
    const missing = [...needed].filter(([key]) => !texts.get(key));
    const spare = [...texts.keys()].filter((key) => !needed.has(key));
    expectNone(`To mend in the features' locales/${language}.ts`, [
      ...missing.map(([key, text]) => `add ${key}: ${JSON.stringify(text)}`),
      ...spare.map((key) => `remove ${key}`),
    ]);
  });

  test("has every template of the engine, and no other", () => {
    const missing = [...inRust].filter(([template]) => !translated.get(template));
    const spare = [...translated.keys()].filter((template) => !inRust.has(template));
    expectNone(`To mend in locales/backend/${language}/`, [
      ...missing.map(([template, file]) => `add ${JSON.stringify(template)} (${file})`),
      ...spare.map((template) => `remove ${JSON.stringify(template)}`),
    ]);
  });

  test("keeps the gaps of the English", () => {
    const agrees = (key, text, english) =>
      gaps(text) === gaps(english) ||
      // A singular may leave its number out, and money may have a symbol in place of its code.
      (key.endsWith("_one") && gaps(`${text}{count}`) === gaps(`${english}{count}`)) ||
      (key === "common.money" && gaps(text) === "amount,symbol");
    const known = (text) => [...text.matchAll(/\{\w+:(\w+)\}/g)].every(([, it]) => it in styles);
    const wrong = [
      ...[...texts].filter(([key, text]) => needed.has(key) && !agrees(key, text, needed.get(key))),
      ...[...translated].filter(([english, text]) => gaps(text) !== gaps(english) || !known(text)),
    ];
    expectNone(
      "Other gaps than the English has, or an unknown style",
      wrong.map((pair) => pair.join(" → ")),
    );
  });
});
