import { Group, ScrollArea, Table } from "@mantine/core";
import { CreditCard, SearchX } from "lucide-react";
import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import { usePages } from "@/backend/usePages";
import type { CardAccount } from "@/bindings/CardAccount";
import { ActionButton } from "@/components/ActionButton";
import { TwoLines } from "@/components/Cells";
import { useDialog } from "@/components/Dialog";
import { ListCount } from "@/components/ListCount";
import { Page } from "@/components/Page";
import { PagedTable } from "@/components/PagedTable";
import { SearchField } from "@/components/SearchField";
import { Empty } from "@/components/States";
import { useAddress } from "@/components/useAddress";
import { formatNearTime } from "@/format/dates";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { AddCardDialog } from "./CardDialogs";
import { columns } from "./columns";
import { EnrolDialog } from "./EnrolDialog";
import { EnrolmentDialog, EnrolmentPill } from "./EnrolmentDialog";

export function CardsPage(): ReactNode {
  const [address, update] = useAddress<"search">();
  const search = address("search");
  const cards = usePages("list_instruments", { blik: false, search });
  const accounts = useRead("list_card_accounts", null).data ?? [];
  return (
    <Page
      fill
      title={t("cards.title")}
      subtitle={t("cards.subtitle")}
      actions={<PageActions accounts={accounts} />}
    >
      <Links />
      <Group justify="space-between">
        <SearchField
          label={t("cards.search")}
          placeholder={t("cards.search")}
          initial={search}
          onSearch={(search) => update({ search })}
        />
        <ListCount pages={cards} name={(count) => t("cards.total", { count })} />
      </Group>
      <PagedTable
        pages={cards}
        label={t("cards.title")}
        columns={columns(accounts.map((it) => it.account))}
        rowKey={(row) => row.id}
        view={search}
        empty={
          search ? (
            <Empty icon={SearchX} title={t("cards.noMatch")} />
          ) : (
            <Empty icon={CreditCard} title={t("cards.empty")} hint={t("cards.emptyHint")} />
          )
        }
      />
    </Page>
  );
}

function PageActions({ accounts }: { accounts: CardAccount[] }): ReactNode {
  const show = useDialog();
  const refusal = accounts.length === 0 ? t("cards.noAccount") : undefined;
  const add = (): void => show(<AddCardDialog accounts={accounts} />);
  const enrol = (): void => show(<EnrolDialog accounts={accounts} />);
  return (
    <>
      <ActionButton action={{ label: t("cards.add.action"), refusal, run: add }} />
      <ActionButton
        variant="filled"
        action={{ label: t("cards.enrol.action"), refusal, run: enrol }}
      />
    </>
  );
}

/** The links that have not led to a card. One that has is in the list of cards. */
function Links(): ReactNode {
  const show = useDialog();
  const { now } = useStatus();
  const links = useRead("list_card_enrolments", {}).data?.filter((it) => it.status !== "saved");
  if (!links?.length) return null;
  return (
    <ScrollArea.Autosize mah={170} flex="none">
      <Table aria-label={t("cards.link.section")} layout="fixed" data-filled bg="var(--surface)">
        <Table.Tbody>
          {links.map((it) => (
            <Table.Tr key={it.id}>
              <Table.Td>
                <TwoLines
                  top={t("cards.link.title", it.payer)}
                  bottom={t("cards.link.made", { time: formatNearTime(it.created_at, { now }) })}
                />
              </Table.Td>
              <Table.Td>
                <TwoLines top={<EnrolmentPill enrolment={it} />} bottom={it.note && say(it.note)} />
              </Table.Td>
              <Table.Td w={120} ta="right">
                <ActionButton
                  size="xs"
                  action={{
                    label: t(it.link ? "cards.link.show" : "cards.link.details"),
                    run: () => show(<EnrolmentDialog id={it.id} />),
                  }}
                />
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </ScrollArea.Autosize>
  );
}
