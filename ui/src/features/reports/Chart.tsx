import { Skeleton } from "@mantine/core";
import { lazy, type ReactNode, Suspense } from "react";

import type { ChartProps } from "./Bars";

// The chart library is most of the window's weight, so it loads after the figures are shown.
const Bars = lazy(() => import("./Bars"));

export function Chart(props: ChartProps): ReactNode {
  return (
    <Suspense fallback={<Skeleton h={props.height} />}>
      <Bars {...props} />
    </Suspense>
  );
}
