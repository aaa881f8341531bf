import { createTheme, type CSSVariablesResolver } from "@mantine/core";

const input = { inputWrapperOrder: ["label", "input", "error", "description"] };

export const theme = createTheme({
  fontFamily: '"Inter Variable", "Noto Sans Georgian", system-ui, sans-serif',
  fontSizes: { xs: "0.75rem", sm: "0.8125rem", md: "0.875rem", lg: "1rem", xl: "1.25rem" },
  headings: {
    fontWeight: "620",
    sizes: {
      h1: { fontSize: "1.375rem", lineHeight: "1.3" },
      h2: { fontSize: "0.9375rem", lineHeight: "1.4" },
      h3: { fontSize: "0.8125rem", lineHeight: "1.4" },
    },
  },
  primaryColor: "accent",
  primaryShade: 6,
  defaultRadius: 6,
  cursorType: "pointer",
  respectReducedMotion: true,
  black: "#1a1f2e",
  // prettier-ignore
  colors: {
    accent: ["#eff1fe", "#dfe3fc", "#c3cbf9", "#a7b3f7", "#93a1f5", "#6577e8", "#4659d9", "#3a4bc2", "#303fa5", "#293585"],
    gray: ["#f7f8fa", "#f0f2f5", "#e5e8ed", "#dadee5", "#cbd0da", "#8e96a6", "#616a7c", "#474f60", "#303746", "#1a1f2e"],
    dark: ["#e4e7ee", "#c0c5d1", "#9aa2b2", "#737b8c", "#3b414f", "#2c313d", "#21252f", "#171a21", "#12141a", "#0c0e12"],
    red: ["#fef1f1", "#fde0e0", "#fac4c4", "#f7a3a3", "#f58b8b", "#e25555", "#c92f35", "#b0252b", "#921f24", "#781c20"],
  },
  components: {
    InputWrapper: { defaultProps: input },
    Select: { defaultProps: { allowDeselect: false, checkIconPosition: "right" } },
    NumberInput: {
      defaultProps: { allowDecimal: false, allowNegative: false, hideControls: true },
    },
    Tooltip: {
      defaultProps: {
        multiline: true,
        maw: 300,
        openDelay: 150,
        events: { hover: true, focus: true, touch: true },
      },
    },
    // The placeholder would be a child that a menu may not have.
    Menu: {
      defaultProps: { position: "bottom-end", shadow: "md", withInitialFocusPlaceholder: false },
    },
    Modal: {
      defaultProps: {
        padding: "lg",
        radius: 10,
        yOffset: "8vh",
        overlayProps: { backgroundOpacity: 0.4 },
      },
    },
  },
});

/** Colours that the components' own style sheets use, in both schemes. */
export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    "--line": "var(--mantine-color-gray-2)",
    "--surface": "var(--mantine-color-gray-0)",
    "--surface-strong": "var(--mantine-color-gray-2)",
    "--good": "#13733f",
    "--warning": "#915500",
    "--bad": "#b8272d",
    "--mantine-color-placeholder": "#757e90",
  },
  dark: {
    "--line": "var(--mantine-color-dark-5)",
    "--surface": "#1c2028",
    "--surface-strong": "var(--mantine-color-dark-5)",
    "--good": "#5fd091",
    "--warning": "#f0b955",
    "--bad": "#f58b8b",
    "--mantine-color-placeholder": "#878fa0",
    "--mantine-color-error": "#f58b8b",
    // Quiet buttons would otherwise be as white as the text around them.
    "--mantine-color-accent-light-color": "var(--mantine-color-accent-3)",
    "--mantine-color-accent-light": "#272d47",
    "--mantine-color-accent-light-hover": "#303858",
  },
});
