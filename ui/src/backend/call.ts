import { invoke } from "@tauri-apps/api/core";

import type { CommandError } from "@/bindings/CommandError";
import type { Commands } from "@/bindings/Commands";
import type { FieldError } from "@/bindings/FieldError";
import { say } from "@/format/say";

export type CommandName = keyof Commands;
export type Input<Name extends CommandName> = Commands[Name]["input"];
export type Output<Name extends CommandName> = Commands[Name]["output"];

/** The engine did not do what was asked, and says why. */
class Refusal extends Error {
  readonly detail: CommandError;

  constructor(detail: CommandError) {
    super([...detail.fields, detail].map(({ message }) => say(message)).join(" "));
    this.detail = detail;
  }
}

/** Runs one of the engine's commands. */
export async function call<Name extends CommandName>(
  name: Name,
  input: Input<Name>,
): Promise<Output<Name>> {
  try {
    return await invoke<Output<Name>>("dispatch", { name, input });
  } catch (error) {
    // The shell's own failures are plain strings.
    const fromEngine = typeof error === "object" && error !== null && !(error instanceof Error);
    throw fromEngine ? new Refusal(error as CommandError) : new Error(describe(error));
  }
}

export function describe(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The input fields, or the cells of a file, that a failure is about. */
export function fieldErrors(error: unknown): FieldError[] {
  return error instanceof Refusal ? error.detail.fields : [];
}

/** The first thing wrong with the input, or else the failure itself. */
export function firstMistake(error: unknown): string {
  const [mistake] = fieldErrors(error);
  return mistake ? say(mistake.message) : describe(error);
}
