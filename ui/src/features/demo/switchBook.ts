import { navigate } from "wouter/use-browser-location";

import { call } from "@/backend/call";
import { forgetAll } from "@/backend/queries";

/** Enters, leaves or resets the demo, leaving nothing on screen from the database shown before. */
export async function switchBook(
  command: "open_demo" | "leave_demo" | "reset_demo",
): Promise<void> {
  await call(command, null);
  navigate("/");
  await forgetAll();
}
