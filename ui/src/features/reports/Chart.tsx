import { Skeleton } from "@mantine/core";

import { onDemand } from "@/components/onDemand";

// The chart library is the window's heaviest part, so it loads after the figures are shown.
export const Chart = onDemand(
  async () => (await import("./Bars")).Bars,
  ({ height }) => <Skeleton h={height} aria-busy />,
);
