import { Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { Pages } from "@/backend/usePages";
import { t } from "@/i18n";

interface Props {
  pages: Pages<unknown>;
  name: (count: number) => string;
}

/** How many rows a list has, at the end of its filters. */
export function ListCount({ pages: { data }, name }: Props): ReactNode {
  const counted = data && name(data.total);
  return (
    <Text size="sm" c="dimmed" ml="auto" className="figure" role="status">
      {counted && data.more ? t("common.over", { counted }) : counted}
    </Text>
  );
}
