import {
  Banknote,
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

import { onDemand } from "@/components/onDemand";
import { AttentionCount } from "@/features/attention/AttentionCount";
import { OverviewPage } from "@/features/overview/OverviewPage";
import { t } from "@/i18n";

// Only the screen that the window opens on is read at the start.
const AttentionPage = onDemand(
  async () => (await import("@/features/attention/AttentionPage")).AttentionPage,
);
const RestoreReviewPage = onDemand(
  async () => (await import("@/features/backups/RestoreReviewPage")).RestoreReviewPage,
);
const AliasesPage = onDemand(async () => (await import("@/features/blik/AliasesPage")).AliasesPage);
const AliasPage = onDemand(async () => (await import("@/features/blik/AliasPage")).AliasPage);
const RegisterPage = onDemand(
  async () => (await import("@/features/blik/RegisterPage")).RegisterPage,
);
const CardsPage = onDemand(async () => (await import("@/features/cards/CardsPage")).CardsPage);
const EventsPage = onDemand(async () => (await import("@/features/events/EventsPage")).EventsPage);
const OrdersPage = onDemand(async () => (await import("@/features/fena/OrdersPage")).OrdersPage);
const ImportPage = onDemand(async () => (await import("@/features/import/ImportPage")).ImportPage);
const PaymentsPage = onDemand(
  async () => (await import("@/features/ledger/PaymentsPage")).PaymentsPage,
);
const ReceivedPage = onDemand(
  async () => (await import("@/features/ledger/ReceivedPage")).ReceivedPage,
);
const PayerPage = onDemand(async () => (await import("@/features/payers/PayerPage")).PayerPage);
const PayersPage = onDemand(async () => (await import("@/features/payers/PayersPage")).PayersPage);
const PaymentPage = onDemand(
  async () => (await import("@/features/payments/PaymentPage")).PaymentPage,
);
const ReportsPage = onDemand(
  async () => (await import("@/features/reports/ReportsPage")).ReportsPage,
);
const RowsPage = onDemand(async () => (await import("@/features/reports/RowsPage")).RowsPage);
const SettingsPage = onDemand(
  async () => (await import("@/features/settings/SettingsPage")).SettingsPage,
);
const SubscriptionPage = onDemand(
  async () => (await import("@/features/subscription/SubscriptionPage")).SubscriptionPage,
);
const NewSubscriptionPage = onDemand(
  async () => (await import("@/features/subscriptions/NewSubscriptionPage")).NewSubscriptionPage,
);
const SubscriptionsPage = onDemand(
  async () => (await import("@/features/subscriptions/SubscriptionsPage")).SubscriptionsPage,
);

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
  {
    path: "/payments",
    page: PaymentsPage,
    nav: { label: () => t("ledger.title"), icon: Banknote },
  },
  { path: "/payments/:id", page: ReceivedPage },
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
