import { Ban, CalendarX, Check, Clock } from "lucide-react";

import type { InstrumentStatus } from "@/bindings/InstrumentStatus";
import type { Look } from "@/components/Status";

export const instrumentLooks: Record<InstrumentStatus, Look> = {
  pending: { tone: "info", icon: Clock },
  active: { tone: "good", icon: Check },
  expired: { tone: "warning", icon: CalendarX },
  removed: { tone: "neutral", icon: Ban },
};
