export default {
  title: "Dziennik zdarzeń",
  search: "Szukaj w dzienniku zdarzeń",
  searchHint: "Płatnik, numer lub użytkownik",
  byPeople: "Tylko działania użytkowników",
  empty: "Żadne zdarzenie nie pasuje",
  columns: { when: "Kiedy", payer: "Płatnik", what: "Co się stało", who: "Kto" },
};
