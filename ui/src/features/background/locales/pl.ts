const stopped = "Duebook niczego nie pobierze, dopóki znów go nie uruchomisz.";

export default {
  title: "Praca w tle",
  closed: "Te ustawienia dotyczą Twoich prawdziwych danych. Wyjdź z demo, aby je zmienić.",
  running: {
    title: "Ciągłe pobieranie opłat",
    hint: "Opłaty są pobierane tylko wtedy, gdy Duebook działa, a komputer nie jest uśpiony.",
  },
  tray: {
    label: "Po zamknięciu okna działaj dalej w zasobniku",
    hint: "Aby wrócić do okna, użyj ikony w zasobniku lub uruchom Duebooka ponownie.",
    none: "Ten pulpit nie ma zasobnika, więc zamknięcie okna kończy pracę programu.",
  },
  login: {
    label: "Uruchamiaj Duebooka po zalogowaniu",
    hint: "Uruchomi się w zasobniku, a jeśli to niemożliwe, otworzy okno.",
  },
  notify: {
    title: "Powiadomienia na pulpicie",
    label: "Powiadamiaj, gdy opłata się nie powiedzie lub coś wymaga uwagi",
    hint: "O każdej sprawie dowiesz się raz. W powiadomieniu widać nazwiska płatników.",
    test: "Wyślij powiadomienie próbne",
  },
  quit: {
    title: "Zakończyć pracę Duebooka?",
    next: "Następna opłata: {{name}}, {{amount}}, termin {{time}}.",
    week_one: "W ciągu 7 dni przypada termin {{count}} subskrypcji.",
    week_few: "W ciągu 7 dni przypadają terminy {{count}} subskrypcji.",
    week_many: "W ciągu 7 dni przypadają terminy {{count}} subskrypcji.",
    week_other: "W ciągu 7 dni przypadają terminy {{count}} subskrypcji.",
    late_one: `${stopped} Opłata spóźniona o ponad {{count}} dzień poczeka na Twoje zatwierdzenie.`,
    late_few: `${stopped} Opłata spóźniona o ponad {{count}} dni poczeka na Twoje zatwierdzenie.`,
    late_many: `${stopped} Opłata spóźniona o ponad {{count}} dni poczeka na Twoje zatwierdzenie.`,
    late_other: `${stopped} Opłata spóźniona o ponad {{count}} dnia poczeka na Twoje zatwierdzenie.`,
    confirm: "Zakończ",
    dismiss: "Nie kończ",
  },
};
