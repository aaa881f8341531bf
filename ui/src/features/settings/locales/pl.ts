export default {
  title: "Ustawienia",
  billing: {
    title: "Zasady pobierania",
    lateTitle: "Spóźnione opłaty",
    lateHint:
      "Duebook pobiera opłaty tylko wtedy, gdy działa. Po przerwie sam pobiera najnowszą zaległą opłatę każdej subskrypcji, o ile spóźnienie nie przekracza tego limitu. Pozostałe wstrzymuje na liście „Wymaga uwagi”, gdzie możesz je zatwierdzić lub pominąć.",
    lateness: "Limit w dniach",
  },
  general: {
    title: "Ogólne",
    language: "Język",
    languageHint: "Od niego zależy też zapis kwot i dat.",
    appearance: "Wygląd",
    schemes: { auto: "Jak w systemie", light: "Jasny", dark: "Ciemny" },
    folder: "Folder danych",
    folderHint: "Tu są Twoje dane, kopie zapasowe i logi. Danych dostępowych tu nie ma.",
    demo: "Demo",
    demoHint:
      "Wypróbuj wszystko na fikcyjnych płatnikach. Opłaty z prawdziwych subskrypcji są w tym czasie nadal pobierane.",
  },
};
