import { useRef, useState } from "react";

import { call } from "@/backend/call";
import type { ImportAnswer } from "@/bindings/ImportAnswer";
import type { ImportChoices } from "@/bindings/ImportChoices";
import type { ImportField } from "@/bindings/ImportField";
import type { ImportFile } from "@/bindings/ImportFile";
import type { ImportInspection } from "@/bindings/ImportInspection";

interface State {
  file: ImportFile;
  answers: ImportAnswer[];
  /** While `busy`, the one from before. */
  inspection?: ImportInspection;
  busy: boolean;
  error: unknown;
}

export interface Inspecting extends State {
  /** Another file or account, for which nothing is known yet. */
  pick: (part: { account: string } | { path: string }) => void;
  check: () => void;
  answer: (answer: ImportAnswer) => void;
  forgetAnswers: () => void;
  match: (column: string, field: ImportField | null) => void;
}

function fresh(account: string, path: string): State {
  return {
    file: { account, path, choices: { columns: {} } },
    answers: [],
    busy: false,
    error: null,
  };
}

/** A field that is given to one column is taken from any other. */
function merged(earlier: ImportChoices, later: ImportChoices): ImportChoices {
  const taken = Object.values(later.columns);
  const kept = Object.entries(earlier.columns).filter(([, had]) => !had || !taken.includes(had));
  return { ...earlier, ...later, columns: { ...Object.fromEntries(kept), ...later.columns } };
}

/** A file, the choices made about it, and what the engine makes of them. */
export function useInspection(firstAccount: string): Inspecting {
  const [state, setState] = useState(fresh(firstAccount, ""));
  // A slow answer about earlier choices must not replace a newer one.
  const latest = useRef(0);

  function inspect(choices: ImportChoices, answers: ImportAnswer[]): void {
    const turn = ++latest.current;
    const file = { ...state.file, choices };
    const finish = (result: Partial<State>): void => {
      if (turn === latest.current) setState({ file, answers, busy: false, error: null, ...result });
    };
    setState({ ...state, file, answers, busy: true, error: null });
    call("inspect_import", file).then(
      (inspection) => finish({ inspection }),
      (error: unknown) => finish({ error }),
    );
  }

  const { file, answers } = state;
  return {
    ...state,
    pick: (part) => {
      const { account, path } = { ...file, ...part };
      latest.current += 1;
      setState(fresh(account, path));
    },
    // After a refusal the choices may be about columns or sheets that the file no longer has.
    check: () =>
      state.error === null ? inspect(file.choices, answers) : inspect({ columns: {} }, []),
    answer: (answer) => inspect(merged(file.choices, answer.choices), [...answers, answer]),
    forgetAnswers: () => inspect({ columns: {} }, []),
    match: (column, field) =>
      inspect(merged(file.choices, { columns: { [column]: field } }), answers),
  };
}
