export default {
  why: {
    waiting: "Zablokowane na karcie, jeszcze niepobrane",
    complete: "Pobieranie zablokowanych środków",
    release: "Zwalnianie blokady",
  },
  unknown:
    "Ta opłata tylko zablokowała środki. Jeśli panel pokazuje blokadę, rozlicz ją tam, zanim wybierzesz „Pobrano”.",
  until: "Wygasa {{time}}",
  complete: {
    action: "Pobierz",
    title: "{{name}}: pobrać środki zablokowane na karcie?",
    body: "Na opłatę z terminem {{date}} zablokowano {{amount}}. To, czego nie pobierzesz, zostanie zwolnione i nie będzie już należne.",
    amount: "Kwota do pobrania",
    confirm: "Pobierz {{amount}}",
    done: "Środki są pobierane.",
  },
  release: {
    action: "Zwolnij",
    title: "{{name}}: zwolnić blokadę {{amount}}?",
    body: "Nic nie zostanie pobrane, a opłata z terminem {{date}} będzie pominięta. Tego nie można cofnąć.",
    confirm: "Zwolnij {{amount}}",
    done: "Blokada jest zwalniana.",
  },
  options: {
    action: "Opcje karty",
    title: "{{name}}: opcje karty",
    body: "Obowiązują od następnej próby.",
    confirm: "Zapisz",
    done: "Opcje karty zostały zapisane.",
    preAuthorise: "Preautoryzacja",
    statement: "Opis na wyciągu",
    statementHint: "Do 25 znaków, bez polskich liter",
    modes: {
      no: "Brak: pobieraj od razu",
      automatic: "Zablokuj i pobierz automatycznie",
      manual: "Zablokuj i czekaj na mnie",
    },
  },
};
