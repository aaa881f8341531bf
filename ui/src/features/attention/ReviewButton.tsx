import { ActionIcon, Checkbox, Textarea, Tooltip } from "@mantine/core";
import { useForm } from "@mantine/form";
import { CircleCheckBig, MessageSquare, MessageSquareText } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { AttentionItem } from "@/bindings/AttentionItem";
import { Dialog, useDialog } from "@/components/Dialog";
import { nameCharge, targetOf } from "@/features/iterations/charge";
import { t } from "@/i18n";

/** Shows by its shape whether the charge is reviewed or has a note, and opens both. */
export function ReviewButton({ item }: { item: AttentionItem }): ReactNode {
  const show = useDialog();
  const { note, reviewed_by: operator } = item.review;
  const Icon = operator ? CircleCheckBig : note ? MessageSquareText : MessageSquare;
  const said = [operator && t("attention.review.by", { operator }), note]
    .filter(Boolean)
    .join(" · ");
  return (
    <Tooltip label={said || t("attention.review.add")}>
      <ActionIcon
        variant={said ? "light" : "subtle"}
        color={said ? undefined : "gray"}
        aria-label={t("attention.review.title", nameCharge(item))}
        onClick={() => show(<ReviewDialog item={item} />)}
      >
        <Icon size={15} />
      </ActionIcon>
    </Tooltip>
  );
}

function ReviewDialog({ item }: { item: AttentionItem }): ReactNode {
  const before = { note: item.review.note, reviewed: item.review.reviewed_by !== null };
  const form = useForm({ initialValues: before });
  async function save(): Promise<void> {
    const target = targetOf(item);
    const { note, reviewed } = form.values;
    if (note !== before.note) await call("save_note", { ...target, note });
    if (reviewed !== before.reviewed) await call("mark_reviewed", { ...target, reviewed });
  }
  return (
    <Dialog
      title={t("attention.review.title", nameCharge(item))}
      confirm={t("attention.review.save")}
      form={form}
      action={save}
    >
      <Textarea
        label={t("attention.review.note")}
        rows={4}
        data-autofocus
        {...form.getInputProps("note")}
      />
      <Checkbox
        label={t("attention.review.reviewed")}
        description={t("attention.review.reviewedHint")}
        {...form.getInputProps("reviewed", { type: "checkbox" })}
      />
    </Dialog>
  );
}
