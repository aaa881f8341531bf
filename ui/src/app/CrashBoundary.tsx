import { Button } from "@mantine/core";
import { CircleAlert } from "lucide-react";
import { Component, type ReactNode } from "react";

import { describe } from "@/backend/call";
import { Empty } from "@/components/States";
import { t } from "@/i18n";

interface State {
  crash: string | null;
}

/** Keeps a fault in one screen from blanking the whole window. */
export class CrashBoundary extends Component<{ children: ReactNode }, State> {
  override state: State = { crash: null };

  static getDerivedStateFromError(error: unknown): State {
    return { crash: describe(error) };
  }

  override render(): ReactNode {
    const { crash } = this.state;
    if (crash === null) return this.props.children;
    return (
      <Empty
        icon={CircleAlert}
        title={t("common.crashed")}
        hint={t("common.crashedHint", { crash })}
      >
        <Button variant="default" onClick={() => this.setState({ crash: null })}>
          {t("common.tryAgain")}
        </Button>
      </Empty>
    );
  }
}
