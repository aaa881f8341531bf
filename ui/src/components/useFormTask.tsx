import type { UseFormReturnType } from "@mantine/form";
import { type ReactNode, useState } from "react";

import { describe, fieldErrors } from "@/backend/call";
import { type Task, useTask } from "@/backend/useTask";
import { say } from "@/format/say";

import { Notice } from "./Notice";

/** The part of a form that errors need, whatever its values are. */
export type FormErrors = Pick<UseFormReturnType<Record<string, unknown>>, "setErrors">;

/**
 * A task whose refusals appear at the form's fields of the same names; the first gets the focus.
 * One that belongs to no field on screen is returned as `failure`, for the caller to show.
 */
export function useFormTask(form?: FormErrors): Task & { failure: ReactNode } {
  const [placed, setPlaced] = useState(false);
  const task = useTask((error) => {
    const errors = Object.fromEntries(fieldErrors(error).map((it) => [it.field, say(it.message)]));
    const inputs = [...document.querySelectorAll<HTMLElement>("[data-path]")].filter(
      (input) => (input.dataset.path ?? "") in errors,
    );
    form?.setErrors(errors);
    for (const input of inputs) input.closest("details")?.setAttribute("open", "");
    inputs[0]?.focus();
    const onScreen = (field: string): boolean => inputs.some((it) => it.dataset.path === field);
    setPlaced(form !== undefined && inputs.length > 0 && Object.keys(errors).every(onScreen));
  });
  const unplaced = task.error !== null && !placed;
  return { ...task, failure: unplaced && <Notice tone="bad">{describe(task.error)}</Notice> };
}
