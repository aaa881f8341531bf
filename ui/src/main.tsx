import "@fontsource-variable/inter/wght.css";
import "@mantine/core/styles.layer.css";
import "@mantine/dates/styles.layer.css";
import "@mantine/notifications/styles.layer.css";
import "./app/global.css";

import { MantineProvider } from "@mantine/core";
import { Notifications } from "@mantine/notifications";
import { QueryClientProvider } from "@tanstack/react-query";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";

import { App } from "@/app/App";
import { cssVariables, theme } from "@/app/theme";
import { refreshOnChanges } from "@/backend/changes";
import { queryClient } from "@/backend/queries";
import { ShellLink } from "@/features/background/ShellLink";
import { startLanguage } from "@/i18n/language";

const root = document.getElementById("root");
if (!root) throw new Error("index.html has no #root");

startLanguage();
void refreshOnChanges();
createRoot(root).render(
  <StrictMode>
    <MantineProvider theme={theme} cssVariablesResolver={cssVariables} defaultColorScheme="auto">
      <QueryClientProvider client={queryClient}>
        <Notifications position="bottom-center" containerWidth={340} limit={3} />
        <App />
        <ShellLink />
      </QueryClientProvider>
    </MantineProvider>
  </StrictMode>,
);
