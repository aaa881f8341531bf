import { useState } from "react";

import { call, type CommandName, type Input, type Output } from "./call";
import { useRead } from "./queries";

type Previewable = {
  [Name in CommandName]: "dry_run" extends keyof Input<Name> ? Name : never;
}[CommandName];

interface Preview<Name extends Previewable> {
  /** Absent while it loads, and for an input that the engine refuses. */
  preview: Output<Name> | undefined;
  error: unknown;
  /** Runs the command for real, with any input that the preview went without. */
  act: (more?: Partial<Input<Name>>) => Promise<Output<Name>>;
}

/** What a command would do, kept current by dry runs until it is carried out. */
export function usePreview<Name extends Previewable>(
  name: Name,
  input: Input<Name>,
): Preview<Name> {
  // Another dry run after the command's own commit would show it done twice.
  const [acted, setActed] = useState(false);
  const query = useRead(name, { ...input, dry_run: true }, { keep: true, enabled: !acted });
  async function act(more?: Partial<Input<Name>>): Promise<Output<Name>> {
    setActed(true);
    try {
      return await call(name, { ...input, ...more, dry_run: false });
    } catch (error) {
      setActed(false);
      throw error;
    }
  }
  return { preview: query.error ? undefined : query.data, error: query.error, act };
}
