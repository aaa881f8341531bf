export default {
  runner: {
    label: "Kto pobiera opłaty",
    local: "Duebook, z tego komputera",
    provider: "{{provider}}",
    localHint:
      "Opłaty są pobierane, gdy Duebook działa. Możesz zawiesić subskrypcję, pominąć termin lub zmienić kwotę.",
    providerHint:
      "{{provider}} pobiera opłaty także przy wyłączonym komputerze, ale kwoty i terminów nie da się zmienić.",
    useLocal: "Niech pobiera Duebook",
  },
  synced: "Pobiera {{provider}}, ostatnia synchronizacja {{time}}",
  neverSynced: "Pobiera {{provider}}, jeszcze bez synchronizacji",
  absent: "{{provider}} nie ma tej subskrypcji",
  sync: "Synchronizuj",
  dismiss: "Ukryj",
  idAt: "ID u operatora {{provider}}",
  providerId: "ID u operatora",
  rawStatus: "Status u operatora",
  heldByProvider: "Zapisana u operatora",
  settleAttempt:
    "Operator {{provider}} nie podał, czy ta płatność wpłynęła. Poszukaj jej na wyciągu bankowym lub w panelu operatora:",
  notChargedHint: "Taka płatność nie wpłynęła. Opłata pozostaje do zapłaty.",
  mayStillCollect:
    "To zmienia tylko zapisy w Duebooku. Operator się o tym nie dowie i nadal może pobrać tę opłatę.",
  cancel:
    "Operator dostanie polecenie, by przestał pobierać {{amount}}. Nic nie zostanie zwrócone.",
  resume: "Operator dostanie polecenie, by znów pobierał opłaty według swojego harmonogramu.",
  trouble: {
    creating: "Jeszcze niepotwierdzona",
    unconfirmed: "Czy powstała u operatora {{provider}}?",
    linked: "Sprawdź tę subskrypcję",
    absent: "Nie utworzono",
  },
  settle: {
    action: "Wyjaśnij",
    title: "{{name}}: czy {{provider}} ma tę subskrypcję?",
    body: "Odpowiedź operatora {{provider}} zaginęła, a po ponownym wysłaniu {{name}} może zapłacić dwa razy. Poszukaj w panelu operatora subskrypcji na {{amount}} z pierwszym terminem {{first}}.",
    found: "Jest tam",
    foundHint: "Duebook odczyta ją po ID i będzie ją odtąd śledzić.",
    missing: "Nie ma jej",
    missingHint: "Ten szkic zostanie zamknięty i możesz wprowadzić subskrypcję ponownie.",
    choose: "Wybierz, czy tam jest.",
    confirm: "Zapisz odpowiedź",
    done: "Odpowiedź została zapisana.",
  },
  tpay: {
    callback: "Adres powiadomień",
    callbackHint:
      "Potrzebny tylko dla subskrypcji, które prowadzi Tpay. Wystarczy dowolna Twoja strona. Jeśli go nie podasz, użyty będzie adres publiczny z zakładki Powiadomienia.",
    callbackTitle: "Adres powiadomień konta {{name}}",
    noCallback: "Tpay wymaga adresu, na który ma wysyłać powiadomienia.",
    setCallback: "Ustaw adres",
    noDelay: "Odrzucaj od razu, zamiast czekać na płatnika do 72 godzin",
    morePayer: "Więcej danych płatnika",
    payer: {
      phone: "Telefon",
      tax_id: "NIP",
      address: "Ulica i numer",
      postal_code: "Kod pocztowy",
      city: "Miejscowość",
      country: "Kod kraju",
    },
    adopt: {
      lead: "Działa już w Tpay?",
      action: "Śledź ją po ID",
      title: "Śledź subskrypcję z Tpay",
      body: "Duebook odczyta ją wraz z dotychczasowymi próbami i będzie ją śledzić. Tpay pobiera opłaty jak dotąd.",
      firstCharge: "Pierwsza opłata, jeśli jeszcze żadnej nie było",
      confirm: "Śledź",
      done: "Duebook śledzi teraz tę subskrypcję.",
    },
  },
};
