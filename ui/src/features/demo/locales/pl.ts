export default {
  badge: "Demo",
  explanation: "Fikcyjni płatnicy i banki. Bez prawdziwych pieniędzy.",
  clock: "Zegar demo",
  forward: { day: "+1 dzień", week: "+1 tydzień", month: "+1 miesiąc" },
  reset: "Resetuj",
  resetTitle: "Zresetować demo?",
  resetBody:
    "Twoje zmiany w demo zostaną usunięte, a jego zegar wróci do dziś. Prawdziwe dane pozostaną nietknięte.",
  resetConfirm: "Zresetuj demo",
  leave: "Opuść demo",
  open: "Wypróbuj demo",
  building: "Powstaje rok fikcyjnej historii…",
};
