import { createLucideIcon } from "lucide-react";

/** The icon set has question marks only inside shapes, which blur at the size of a mark. */
export const QuestionMark = createLucideIcon("question-mark", [
  ["path", { d: "M7.5 8a4.5 4.5 0 1 1 7 3.7c-1.5 1-2.5 1.7-2.5 3.3", key: "hook" }],
  ["path", { d: "M12 20.5h.01", key: "dot" }],
]);
