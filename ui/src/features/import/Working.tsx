import { Progress, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import type { ImportProgress } from "@/bindings/ImportProgress";
import { t } from "@/i18n";

function inWords({ stage, rows, total }: ImportProgress): string {
  if (stage !== "reading") return t(`import.progress.${stage}`, { rows, total: total ?? rows });
  return rows > 0 ? t("import.progress.read", { count: rows }) : t("import.progress.reading");
}

/** How far the engine has come. Work that ends before it has counted a row shows nothing. */
export function Working(): ReactNode {
  const { data, isFetchedAfterMount } = useRead("import_progress", null, { everyMs: 200 });
  if (!data || !isFetchedAfterMount || data.rows === 0) return null;
  const { rows, total } = data;
  return (
    <div role="status">
      <Text size="sm" c="dimmed" mb={4} className="figure">
        {inWords(data)}
      </Text>
      <Progress
        size="sm"
        aria-label={inWords(data)}
        animated={total === null}
        value={total === null ? 100 : (100 * rows) / total}
      />
    </div>
  );
}
