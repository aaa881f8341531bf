export default {
  title: "Płatnicy",
  payer: "Płatnik",
  open: "Strona płatnika",
  search: "Szukaj płatników",
  searchHint: "Nazwisko lub e-mail",
  count_one: "{{count, number}} płatnik",
  count_few: "{{count, number}} płatników",
  count_many: "{{count, number}} płatników",
  count_other: "{{count, number}} płatnika",
  empty: "Nie ma jeszcze płatników",
  emptyHint: "Płatnik pojawia się tu wraz z pierwszą subskrypcją, kartą lub płatnością.",
  noMatch: "Żaden płatnik nie pasuje",
  name: "Imię i nazwisko lub firma",
  email: "E-mail",
  since: "Dodano",
  subscriptions: "Subskrypcje",
  running: "Trwające: {{running}} z {{subscriptions}}",
  balanceIn: "Saldo w {{currency}}",
  language: "Język wiadomości",
  defaultLanguage: "Domyślny",
  erased: "Dane usunięte",
  erasedOn: "Dane osobowe usunięto {{date}}. Kwoty pozostają w księgach.",
  more: "Więcej działań",
  edit: {
    open: "Edytuj dane",
    title: "Edytuj dane płatnika",
    hint: "Obowiązują od następnej opłaty lub wiadomości. Operator, który prowadzi subskrypcję, zachowuje własną kopię danych.",
  },
  erase: {
    open: "Usuń dane osobowe",
    title: "{{name}}: usunąć dane osobowe?",
    goes: "Z bazy znikną: nazwa płatnika, adres e-mail, karty i aliasy, numery NIP, opisy, notatki i wiadomości. Tego nie można cofnąć.",
    stays: "Kwoty, daty i numery własne zostają, więc raporty się nie zmienią.",
    copies:
      "Kopie zapasowe i wyeksportowane pliki zachowają to, co już zawierają, podobnie jak operatorzy. Przywrócenie starszej kopii przywróci też te dane.",
    instruments_one:
      "U operatora jest jeszcze {{count, number}} karta lub alias. Najpierw usuń tę metodę płatności, bo potem Duebook nie będzie mógł tego zrobić.",
    instruments_few:
      "U operatora są jeszcze {{count, number}} karty lub aliasy. Najpierw je usuń, bo potem Duebook nie będzie mógł tego zrobić.",
    instruments_many:
      "U operatora jest jeszcze {{count, number}} kart lub aliasów. Najpierw je usuń, bo potem Duebook nie będzie mógł tego zrobić.",
    instruments_other:
      "U operatora jest jeszcze {{count, number}} kart lub aliasów. Najpierw je usuń, bo potem Duebook nie będzie mógł tego zrobić.",
    confirm: "Usuń bezpowrotnie",
    done: "Dane osobowe zostały usunięte.",
  },
};
