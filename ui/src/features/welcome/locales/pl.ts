export default {
  title: "Witaj w Duebooku",
  lead: "Pobieraj płatności cykliczne z własnego komputera i\u00a0od\u00a0razu sprawdzaj, które wymagają uwagi.",
  demo: {
    title: "Najpierw się rozejrzyj",
    body: "Sklep z fikcyjnymi płatnikami, rokiem historii i\u00a0zegarem, który możesz przestawiać. Nie wymaga konta ani internetu.",
  },
  connect: {
    title: "Zacznij pobierać opłaty",
    body: "Wpisz klucze od operatora płatności, sprawdź połączenie, a potem zaimportuj lub wprowadź subskrypcje.",
    action: "Połącz z operatorem",
  },
  moving: "Przenosisz się z innego komputera?",
  restore: "Przywróć kopię zapasową",
};
