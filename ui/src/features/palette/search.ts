import { useDebouncedValue } from "@mantine/hooks";
import { List, Repeat, User } from "lucide-react";

import { useRead } from "@/backend/queries";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";
import { payerHref } from "@/links";

import { type Command, type CommandGroup, goTo } from "./commands";

const DELAY_MS = 120;
const MAX_SHOWN = 5;

/** Without case or accents. The stroke of ł is not an accent to Unicode. */
function plain(text: string): string {
  return text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ł", "l");
}

/** The commands in which every typed word begins a word. */
export function matching(groups: CommandGroup[], query: string): CommandGroup[] {
  const words = plain(query).split(/\s+/);
  return groups.map(({ title, commands }) => ({
    title,
    commands: commands.filter(({ label, detail = "" }) => {
      const text = plain(` ${label} ${detail} ${title}`).replace(/-(\w+)/g, "-$1 $1");
      return words.every((word) => text.includes(` ${word}`));
    }),
  }));
}

/** What the engine finds for the typed words, and whether it is still looking. */
export function useRecords(query: string): { groups: CommandGroup[]; busy: boolean } {
  const typed = query.trim();
  const [search] = useDebouncedValue(typed, DELAY_MS);
  const options = { enabled: search !== "", keep: true };
  const subscriptions = useRead("list_subscriptions", { search, sort: "name" }, options);
  const payers = useRead("list_payers", { search }, options);
  if (!typed) return { groups: [], busy: false };
  if (!search) return { groups: [], busy: true };

  const { items = [], total = 0 } = subscriptions.data ?? {};
  const found = items
    .slice(0, MAX_SHOWN)
    .map(({ id, name, reference, amount_minor: minor, currency }): Command => ({
      label: name,
      detail: `${reference} · ${formatMoney({ minor, currency })}`,
      icon: Repeat,
      run: goTo(`/subscriptions/${id}`),
    }));
  if (total > MAX_SHOWN) {
    const list = goTo(`/subscriptions?${new URLSearchParams({ search }).toString()}`);
    found.push({ label: t("palette.allMatches", { count: total }), icon: List, run: list });
  }
  const people = (payers.data?.items ?? []).slice(0, MAX_SHOWN).map((payer): Command => ({
    label: payer.name,
    detail: payer.email,
    icon: User,
    run: goTo(payerHref(payer)),
  }));
  return {
    groups: [
      { title: t("palette.groups.subscriptions"), commands: found },
      { title: t("palette.groups.payers"), commands: people },
    ],
    busy: search !== typed || subscriptions.isFetching || payers.isFetching,
  };
}
