import { Button } from "@mantine/core";
import { OctagonPause } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useRoute } from "wouter";

import { Banner } from "@/components/Banner";
import { t } from "@/i18n";

export function StoppedBanner(): ReactNode {
  const [reviewing] = useRoute("/restore-review");
  const review = (
    <Button component={Link} href="/restore-review" variant="white" color="red.8" size="xs">
      {t("backups.stopped.review")}
    </Button>
  );
  return (
    <Banner icon={OctagonPause} action={!reviewing && review}>
      {t("backups.stopped.banner")}
    </Banner>
  );
}
