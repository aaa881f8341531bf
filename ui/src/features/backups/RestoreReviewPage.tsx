import { Anchor, Button, Table, Text } from "@mantine/core";
import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { RestoreReview } from "@/bindings/RestoreReview";
import { Dialog, useDialog } from "@/components/Dialog";
import { Fact, Facts } from "@/components/Facts";
import { Notice } from "@/components/Notice";
import { Page, Section } from "@/components/Page";
import { Empty, Loaded } from "@/components/States";
import { describeChange } from "@/features/events/describeChange";
import { formatDateTime } from "@/format/dates";
import { t } from "@/i18n";

export function RestoreReviewPage(): ReactNode {
  const query = useRead("restore_review", null);
  const show = useDialog();
  const cause = query.data?.cause;
  return (
    <Page
      title={t("backups.review.title")}
      subtitle={cause && t(`backups.review.causes.${cause}`)}
      actions={
        cause && (
          <Button onClick={() => show(<ResumeDialog />)}>{t("backups.review.resume")}</Button>
        )
      }
    >
      <Loaded query={query}>
        {(review) =>
          review ? (
            <>
              {review.cause === "moved" && (
                <Notice tone="bad" title={t("backups.review.otherCopy")}>
                  {t("backups.review.otherCopyHint")}
                </Notice>
              )}
              <Gap review={review} />
              <Reapplied review={review} />
            </>
          ) : (
            <Empty
              icon={CircleCheck}
              title={t("backups.review.running")}
              hint={t("backups.review.runningHint")}
            />
          )
        }
      </Loaded>
    </Page>
  );
}

function Gap({
  review: { gap_start, gap_end, to_look_up, held },
}: {
  review: RestoreReview;
}): ReactNode {
  const showHeld = (
    <Button component={Link} href="/attention?kind=held" variant="default" size="xs">
      {t("backups.review.showHeld")}
    </Button>
  );
  return (
    <Section title={t("backups.review.gap")}>
      <Facts across>
        <Fact label={t("backups.review.gapStart")}>
          {gap_start ? formatDateTime(gap_start) : t("common.none")}
        </Fact>
        <Fact label={t("backups.review.gapEnd")}>
          {gap_end ? formatDateTime(gap_end) : t("backups.review.notKnown")}
        </Fact>
      </Facts>
      {to_look_up > 0 && (
        <Notice tone="info" title={t("backups.review.toLookUp", { count: to_look_up })}>
          {t("backups.review.toLookUpHint")}
        </Notice>
      )}
      {held > 0 && (
        <Notice tone="warning" title={t("backups.review.held", { count: held })} action={showHeld}>
          {t("backups.review.heldHint")}
        </Notice>
      )}
      {to_look_up + held === 0 && <Notice tone="good">{t("backups.review.nothingInDoubt")}</Notice>}
    </Section>
  );
}

function Reapplied({ review: { reapplied } }: { review: RestoreReview }): ReactNode {
  return (
    <Section title={t("backups.review.reapplied")} hint={t("backups.review.reappliedHint")}>
      {reapplied.length === 0 && <Text size="sm">{t("backups.review.noneReapplied")}</Text>}
      <Table horizontalSpacing={0}>
        <Table.Tbody>
          {reapplied.map(({ subscription, name, reference, change, currency }, index) => (
            <Table.Tr key={index}>
              <Table.Td>
                <Anchor component={Link} href={`/subscriptions/${subscription}`} inherit fw={500}>
                  {name}
                </Anchor>
              </Table.Td>
              <Table.Td c="dimmed">{reference}</Table.Td>
              <Table.Td>{describeChange(change, currency)}</Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Section>
  );
}

function ResumeDialog(): ReactNode {
  const [, navigate] = useLocation();
  return (
    <Dialog
      title={t("backups.review.resumeTitle")}
      confirm={t("backups.review.resume")}
      success={t("backups.review.resumed")}
      action={() => call("resume_charging", null)}
      onDone={() => navigate("/attention")}
    >
      {t("backups.review.resumeBody")}
    </Dialog>
  );
}
