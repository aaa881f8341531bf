import "@mantine/spotlight/styles.layer.css";

import { Text, UnstyledButton } from "@mantine/core";
import { useHotkeys, useOs } from "@mantine/hooks";
import { createSpotlight, Spotlight, useSpotlight } from "@mantine/spotlight";
import { Search } from "lucide-react";
import { type ReactNode, useRef } from "react";

import { t } from "@/i18n";

import { type Command, type Place, useCommands } from "./commands";
import classes from "./Palette.module.css";
import { matching, useRecords } from "./search";

const [store, palette] = createSpotlight();

/** The command palette, and the sidebar's button that opens it. */
export function Palette({ places }: { places: Place[] }): ReactNode {
  const { opened } = useSpotlight(store);
  const opener = useRef<Element>(null);
  const mac = useOs() === "macos";
  function open(): void {
    // An open dialog is answered first.
    if (document.querySelector("[aria-modal=true]")) return;
    opener.current = document.activeElement;
    store.setState((state) => ({ ...state, opened: true, query: "", selected: 0 }));
  }
  // The focus goes back before a command runs, so that its screen or dialog can take it.
  function giveFocusBack(): void {
    if (opener.current instanceof HTMLElement) opener.current.focus();
    opener.current = null;
  }
  useHotkeys([["mod+K", opened ? palette.close : open]], []);
  return (
    <>
      <UnstyledButton
        className={classes.opener}
        aria-haspopup="dialog"
        aria-keyshortcuts={mac ? "Meta+K" : "Control+K"}
        onClick={open}
      >
        <Search size={15} />
        <span>{t("palette.open")}</span>
        <kbd aria-hidden>{mac ? "⌘K" : "Ctrl K"}</kbd>
      </UnstyledButton>
      <Spotlight.Root
        store={store}
        shortcut={null}
        size={560}
        radius={10}
        classNames={classes}
        attributes={{ content: { "aria-label": t("palette.title") } }}
        overlayProps={{ backgroundOpacity: 0.4, blur: 0 }}
        transitionProps={{ duration: 0 }}
        returnFocus={false}
        onSpotlightClose={giveFocusBack}
      >
        <Choices places={places} beforeRun={giveFocusBack} />
      </Spotlight.Root>
    </>
  );
}

function Choices({ places, beforeRun }: { places: Place[]; beforeRun: () => void }): ReactNode {
  const { query, selected } = useSpotlight(store);
  const records = useRecords(query);
  const groups = [...matching(useCommands(places), query), ...records.groups].filter(
    ({ commands }) => commands.length > 0,
  );
  const all = groups.flatMap(({ commands }) => commands);
  // The engine's answers come later than the keys, so there may be fewer than when it was chosen.
  const chosen = all[selected] ? selected : 0;
  // The list passes these on to its scroll area, though its type does not say so.
  const viewportProps = {
    id: "palette-choices",
    role: "listbox",
    "aria-label": t("palette.title"),
  };
  const choice = (command: Command): ReactNode => {
    const index = all.indexOf(command);
    return (
      <Spotlight.Action
        key={index}
        role="option"
        aria-selected={index === chosen}
        data-selected={index === chosen || undefined}
        // The component drops an `id` given as a prop.
        ref={(element) => element?.setAttribute("id", `palette-${index}`)}
        onClick={() => {
          beforeRun();
          command.run();
        }}
      >
        <command.icon size={16} />
        <Text span inherit truncate>
          {command.label}
        </Text>
        <Text span inherit truncate className={classes.detail}>
          {command.detail}
        </Text>
      </Spotlight.Action>
    );
  };
  return (
    <>
      <Spotlight.Search
        role="combobox"
        aria-label={t("palette.title")}
        aria-expanded={all.length > 0}
        aria-controls="palette-choices"
        aria-activedescendant={all.length > 0 ? `palette-${chosen}` : undefined}
        placeholder={t("palette.hint")}
        leftSection={<Search size={17} />}
        spellCheck={false}
        // The arrows move the selection without a render, which screen readers need.
        onKeyDown={() => setTimeout(() => store.setState((state) => ({ ...state })))}
      />
      <Spotlight.ActionsList hidden={all.length === 0} mah={400} {...{ viewportProps }}>
        {groups.map(({ title, commands }) => (
          <Spotlight.ActionsGroup key={title} label={title} role="group" aria-label={title}>
            {commands.map(choice)}
          </Spotlight.ActionsGroup>
        ))}
      </Spotlight.ActionsList>
      {all.length === 0 && (
        <Spotlight.Empty role="status" aria-busy={records.busy}>
          {records.busy ? t("common.loading") : t("palette.nothing")}
        </Spotlight.Empty>
      )}
    </>
  );
}
