import {
  ChartColumn,
  CreditCard,
  House,
  Inbox,
  type LucideIcon,
  Repeat,
  ScrollText,
  Settings,
  Smartphone,
  Users,
} from "lucide-react";
import type { ComponentType } from "react";

import { AttentionCount } from "@/features/attention/AttentionCount";
import { AttentionPage } from "@/features/attention/AttentionPage";
import { RestoreReviewPage } from "@/features/backups/RestoreReviewPage";
import { AliasesPage } from "@/features/blik/AliasesPage";
import { AliasPage } from "@/features/blik/AliasPage";
import { RegisterPage } from "@/features/blik/RegisterPage";
import { CardsPage } from "@/features/cards/CardsPage";
import { EventsPage } from "@/features/events/EventsPage";
import { OrdersPage } from "@/features/fena/OrdersPage";
import { ImportPage } from "@/features/import/ImportPage";
import { OverviewPage } from "@/features/overview/OverviewPage";
import { PayerPage } from "@/features/payers/PayerPage";
import { PayersPage } from "@/features/payers/PayersPage";
import { PaymentPage } from "@/features/payments/PaymentPage";
import { ReportsPage } from "@/features/reports/ReportsPage";
import { RowsPage } from "@/features/reports/RowsPage";
import { SettingsPage } from "@/features/settings/SettingsPage";
import { SubscriptionPage } from "@/features/subscription/SubscriptionPage";
import { NewSubscriptionPage } from "@/features/subscriptions/NewSubscriptionPage";
import { SubscriptionsPage } from "@/features/subscriptions/SubscriptionsPage";
import { t } from "@/i18n";

interface Screen {
  path: string;
  page: ComponentType;
  /** Its entry in the sidebar, if it has one. */
  nav?: { label: () => string; icon: LucideIcon; badge?: ComponentType };
}

/** Every screen. The first path that matches wins, and the window opens on the first entry. */
export const screens: [Screen, ...Screen[]] = [
  { path: "/overview", page: OverviewPage, nav: { label: () => t("overview.title"), icon: House } },
  {
    path: "/subscriptions",
    page: SubscriptionsPage,
    nav: { label: () => t("subscriptions.title"), icon: Repeat },
  },
  { path: "/subscriptions/new", page: NewSubscriptionPage },
  { path: "/subscriptions/import", page: ImportPage },
  { path: "/subscriptions/fena", page: OrdersPage },
  { path: "/subscriptions/:id", page: SubscriptionPage },
  {
    path: "/attention",
    page: AttentionPage,
    nav: { label: () => t("attention.title"), icon: Inbox, badge: AttentionCount },
  },
  { path: "/payers", page: PayersPage, nav: { label: () => t("payers.title"), icon: Users } },
  { path: "/payers/:id", page: PayerPage },
  { path: "/cards", page: CardsPage, nav: { label: () => t("cards.title"), icon: CreditCard } },
  { path: "/blik", page: AliasesPage, nav: { label: () => t("blik.title"), icon: Smartphone } },
  { path: "/blik/register", page: RegisterPage },
  { path: "/blik/aliases/:id", page: AliasPage },
  { path: "/blik/payments/:id", page: PaymentPage },
  {
    path: "/reports",
    page: ReportsPage,
    nav: { label: () => t("reports.title"), icon: ChartColumn },
  },
  { path: "/reports/rows", page: RowsPage },
  { path: "/events", page: EventsPage, nav: { label: () => t("events.title"), icon: ScrollText } },
  {
    path: "/settings",
    page: SettingsPage,
    nav: { label: () => t("settings.title"), icon: Settings },
  },
  { path: "/restore-review", page: RestoreReviewPage },
];

export const places = screens.flatMap(({ path, nav }) => (nav ? [{ path, ...nav }] : []));
