// Instruments, payments, refunds and notifications.
export default {
  "It was removed in Duebook.": "Usunięto w Duebooku.",
  "The alias has no such alternative.": "Ten alias nie ma takiego wariantu.",
  "“{name}” was chosen for BLIK alias {mask}.": "Dla aliasu BLIK {mask} wybrano „{name}”.",
  "Give an IPv4 or IPv6 address.": "Podaj adres IPv4 lub IPv6.",
  "A tax id has at least three characters.": "NIP ma co najmniej trzy znaki.",
  "Model A needs this.": "Model A tego wymaga.",
  "This kind of alias has no such term.": "Ten rodzaj aliasu nie ma takiego warunku.",
  "The total limit is below the limit of one charge.":
    "Limit łączny jest niższy niż limit jednej opłaty.",
  "This day has passed.": "Ten dzień już minął.",
  "The last day is before the first.": "Ostatni dzień wypada przed pierwszym.",
  "{provider} does not offer BLIK.": "{provider} nie obsługuje BLIK-a.",
  "This is not a BLIK alias.": "To nie jest alias BLIK.",
  "This is not an active one-click alias.": "To nie jest aktywny alias do płatności bez kodu.",
  "A one-click alias is registered with a payment.":
    "Alias do płatności bez kodu rejestruje się razem z płatnością.",
  "A one-click alias cannot pay for a subscription.":
    "Aliasem do płatności bez kodu nie można opłacać subskrypcji.",
  "The subscription belongs to another account or payer.":
    "Subskrypcja należy do innego konta lub płatnika.",
  "BLIK alias {mask} was added.": "Dodano alias BLIK {mask}.",
  "{provider} has no active alias of this kind with this value.":
    "{provider} nie ma aktywnego aliasu tego rodzaju o tej wartości.",
  "This instrument belongs to another payer.": "Ta metoda płatności należy do innego płatnika.",
  "Its first payment was not made, so the payer was not asked to approve it.":
    "Pierwsza płatność nie doszła do skutku, więc płatnika nie poproszono o zatwierdzenie aliasu.",
  "The payer did not approve it.": "Płatnik go nie zatwierdził.",
  "{provider} does not list this alias. It is charged all the same.":
    "{provider} nie pokazuje tego aliasu. Opłaty są mimo to pobierane.",
  "The payer or their bank removed it.": "Usunął go płatnik lub jego bank.",
  "The page was completed, but the bank saved no card. Ask it whether recurring payments are switched on.":
    "Formularz wypełniono, ale bank nie zapisał karty. Zapytaj bank, czy płatności cykliczne są włączone.",
  "The bank declined the card ({code}).": "Bank odrzucił kartę ({code}).",
  "The link expired unused.": "Link wygasł nieużyty.",
  "{provider} has deleted the card.": "{provider} usunął tę kartę.",
  "The card's bank has suspended it.": "Bank zawiesił tę kartę.",
  "The provider gives a status that Duebook does not know: {status}.":
    "Operator podaje status, którego Duebook nie zna: {status}.",
  "A link for saving a card ended with no card.":
    "Link do zapisania karty zakończył się bez zapisania karty.",
  "Its payment was not made.": "Płatność nie doszła do skutku.",
  "It was given up.": "Zrezygnowano z czekania.",
  "Duebook cannot save a card at {provider}.":
    "Duebook nie może zapisać karty u operatora {provider}.",
  "{provider} hands over a saved card only in a notification, so it must be able to reach this computer. Switch the listener on, put a tunnel or reverse proxy before it, and enter that public address under Settings, Notifications.":
    "{provider} przekazuje zapisaną kartę tylko w powiadomieniu, więc musi móc połączyć się z tym komputerem. Włącz odbiornik, postaw przed nim tunel lub serwer proxy i wpisz ten adres publiczny w Ustawieniach, w zakładce Powiadomienia.",
  "Enter the account's {provider} merchant ID under Settings, Notifications.":
    "Wpisz ID sprzedawcy {provider} dla tego konta w Ustawieniach, w zakładce Powiadomienia.",
  "The provider runs this subscription. Save the card by itself, then replace the subscription's instrument.":
    "Tę subskrypcję prowadzi operator. Zapisz kartę osobno, a potem zmień metodę płatności subskrypcji.",
  "{provider} does not take this currency.": "{provider} nie obsługuje tej waluty.",
  "A link for saving a card was made for {name}.": "{name}: utworzono link do zapisania karty.",
  "No card link has the id “{id}”.": "Nie ma linku do zapisania karty o ID „{id}”.",
  "The payer has paid. The card comes in a notification from {provider}, which has not arrived yet.":
    "Płatnik zapłacił. Karta przyjdzie w powiadomieniu z {provider}, które jeszcze nie dotarło.",
  "This link is no longer waiting.": "Ten link już nie czeka na płatnika.",
  "{provider}'s link cannot be withdrawn. It expires by itself.":
    "Linku {provider} nie można wycofać. Wygaśnie sam.",
  "{provider} does not know this token. It may belong to another account or environment.":
    "{provider} nie zna tego tokenu. Może on należeć do innego konta lub środowiska.",
  "Cards at {provider} are managed in its own portal.":
    "Kartami u operatora {provider} zarządza się w jego panelu.",
  "The account already has this card.": "To konto ma już tę kartę.",
  "The card has expired.": "Karta straciła ważność.",
  "This instrument is not a card.": "Ta metoda płatności nie jest kartą.",
  "{provider} describes a card only once it has been charged.":
    "{provider} podaje dane karty dopiero po jej pierwszym obciążeniu.",
  "The provider has not confirmed the deletion. Delete it again.":
    "Operator nie potwierdził usunięcia. Usuń kartę ponownie.",
  "Choose a saved instrument or enter a new one, not both.":
    "Wybierz zapisaną metodę płatności albo wprowadź nową, ale nie obie naraz.",
  "The account has no instrument with this id.": "To konto nie ma metody płatności o tym ID.",
  "This instrument is not active.": "Ta metoda płatności jest nieaktywna.",
  "Instrument {mask} awaits its payer.": "Metoda płatności {mask} czeka na płatnika.",
  "Instrument {mask} became active.": "Metoda płatności {mask} stała się aktywna.",
  "Instrument {mask} expired.": "Metoda płatności {mask} wygasła.",
  "Instrument {mask} was removed.": "Usunięto metodę płatności {mask}.",
  "No instrument has this id.": "Nie ma metody płatności o tym ID.",
  "Cannot listen on {address}: {cause}.": "Nie można odbierać pod adresem {address}: {cause}.",
  "The listener is set to run on {address}.": "Włączono odbiornik pod adresem {address}.",
  "The listener is set to be off.": "Wyłączono odbiornik.",
  "Write an IP address and a port, like {example}.": "Wpisz adres IP i port, np. {example}.",
  "It names nothing that this account has, so it was ignored.":
    "Nie dotyczy niczego na tym koncie, więc je pominięto.",
  "A saved card is confirmed with the provider.": "Zapisana karta jest potwierdzana u operatora.",
  "A payment is checked with the provider.": "Płatność jest sprawdzana u operatora.",
  "A test from the merchant panel. The address works.": "Test z Panelu Akceptanta. Adres działa.",
  "A BLIK alias is checked with the provider.": "Alias BLIK jest sprawdzany u operatora.",
  "A card is checked with the provider.": "Karta jest sprawdzana u operatora.",
  "A subscription is checked with the provider.": "Subskrypcja jest sprawdzana u operatora.",
  "It says {paid} was paid for {reference}, not {due}. Only the provider's own record counts.":
    "Według niego za {reference} zapłacono {paid:money}, a nie {due:money}. Liczy się tylko zapis u operatora.",
  "A charge of {reference} is checked with the provider.":
    "Opłata subskrypcji {reference} jest sprawdzana u operatora.",
  "It says nothing new about {reference}.": "Nie wnosi nic nowego o {reference}.",
  "{provider} has no merchant ID.": "{provider} nie używa ID sprzedawcy.",
  "The merchant ID is a number, shown in {provider}'s merchant panel.":
    "ID sprzedawcy to liczba widoczna w Panelu Akceptanta {provider}.",
  "The merchant ID of {name} was changed.": "Zmieniono ID sprzedawcy konta {name}.",
  "It was sent to an address that no account has.":
    "Wysłano je na adres, którego nie ma żadne konto.",
  "It is for merchant {id}. If that is you, enter it as the account's merchant ID.":
    "Dotyczy sprzedawcy {id}. Jeśli to Ty, wpisz ten numer jako ID sprzedawcy konta.",
  "It is for another merchant ({id}).": "Dotyczy innego sprzedawcy ({id}).",
  "It names no payment.": "Nie wskazuje żadnej płatności.",
  "The payment taken at enrolment is in {currency}, and the subscription is not. Make it a separate fee.":
    "Płatność na start jest w {currency}, a subskrypcja w innej walucie. Oznacz płatność jako dodatkową.",
  "Only a first payment that no subscription has claimed can become a fee.":
    "Jako dodatkową można oznaczyć tylko pierwszą płatność, której nie przypisano do żadnej subskrypcji.",
  "Payment {id} was marked as a separate fee.": "Płatność {id} oznaczono jako dodatkową.",
  "This provider cannot cancel a payment. It lapses by itself.":
    "Ten operator nie anuluje płatności. Wygaśnie ona sama.",
  "The payment is not waiting for its payer.": "Ta płatność nie czeka na płatnika.",
  "No payment has the id “{id}”.": "Nie ma płatności o ID „{id}”.",
  "This provider cannot be asked about it.": "Nie da się o to zapytać tego operatora.",
  "The payer had already paid it.": "Płatnik zdążył już zapłacić.",
  "Payment {id} was paid after the subscription had ended, and settles nothing.":
    "Płatność {id} wpłynęła po zakończeniu subskrypcji i nie pokrywa żadnej opłaty.",
  "Payment {id} waits for the payer.": "Płatność {id} czeka na płatnika.",
  "Payment {id} was paid.": "Płatność {id} się powiodła.",
  "Payment {id} was declined.": "Płatność {id} została odrzucona.",
  "Payment {id} was not made.": "Płatność {id} nie doszła do skutku.",
  "The result of payment {id} is unknown.": "Wynik płatności {id} jest nieznany.",
  "Payment {id} of {amount} was started.": "Rozpoczęto płatność {id} na {amount:money}.",
  "No attempt or payment has the id “{id}”.": "Nie ma próby ani płatności o ID „{id}”.",
  "The return of {amount} to {name} was reviewed.": "{name}: sprawdzono zwrot {amount:money}.",
  "{name} disputed {amount} with their bank.":
    "{name}: złożono w banku reklamację płatności {amount:money}.",
  "{amount} went back to {name} by chargeback.":
    "{name}: kwota {amount:money} wróciła do płatnika przez chargeback.",
  "The chargeback of {amount} by {name} was withdrawn.":
    "{name}: wycofano chargeback na {amount:money}.",
  "A refund of {amount} to {name} was made outside Duebook.":
    "{name}: zwrot {amount:money} wykonano poza Duebookiem.",
  "Asked to refund {amount} to {name}.": "{name}: zlecono zwrot {amount:money}.",
  "The provider accepted the refund of {amount} to {name}.":
    "{name}: operator przyjął zwrot {amount:money}.",
  "{amount} was refunded to {name}.": "{name}: zwrócono {amount:money}.",
  "The refund of {amount} to {name} was not made.":
    "{name}: zwrot {amount:money} nie został wykonany.",
  "It is not known whether {amount} was refunded to {name}.":
    "{name}: nie wiadomo, czy zwrócono {amount:money}.",
  "The refunds of {payment} cannot be read. {cause}":
    "Nie można odczytać zwrotów płatności {payment}. {cause:message}",
  "{payment} has a refund, but was not paid.":
    "Płatność {payment} ma zwrot, choć nie została opłacona.",
  "{refunded} of {payment} was refunded, but only {paid} was paid.":
    "Z płatności {payment} zwrócono {refunded:money}, a zapłacono tylko {paid:money}.",
  "A refund of {payment} is missing.": "Brakuje zwrotu płatności {payment}.",
  "A refund of {payment} has a status that disagrees with its dates.":
    "Status zwrotu płatności {payment} nie zgadza się z jego datami.",
  "A refund of {payment} is unsettled, and no check of it is planned.":
    "Zwrot płatności {payment} nie ma wyniku i nie zaplanowano jego sprawdzenia.",
  "The payment has no refund {number}.": "Ta płatność nie ma zwrotu nr {number}.",
  "That refund's result is not unknown.": "Wynik tego zwrotu nie wymaga wyjaśnienia.",
  "A person confirmed that it was made.": "Użytkownik potwierdził, że zwrot wykonano.",
  "A person confirmed that it was not made.": "Użytkownik potwierdził, że zwrotu nie wykonano.",
  "Only money that was taken can be refunded.": "Zwrócić można tylko pieniądze, które pobrano.",
  "The provider's id of this payment is not known. Refund it in the provider's portal.":
    "ID tej płatności u operatora nie jest znane. Wykonaj zwrot w panelu operatora.",
  "The last refund may have been made. Settle it first.":
    "Ostatni zwrot mógł zostać wykonany. Najpierw go wyjaśnij.",
  "Nothing is left of this payment to refund.": "Z tej płatności nie zostało nic do zwrotu.",
  "{provider} allows only one partial refund on the day of the payment. Refund more tomorrow, or ask the bank.":
    "{provider} pozwala w dniu płatności tylko na jeden zwrot częściowy. Resztę zwróć jutro albo skontaktuj się z bankiem.",
  "{returned} of this payment has gone back already, not {stated}. Nothing was sent; check the amounts and ask again.":
    "Z tej płatności zwrócono już {returned:money}, a nie {stated:money}. Nic nie wysłano; sprawdź kwoty i spróbuj ponownie.",
  "Only {left} is left to refund.": "Do zwrotu zostało tylko {left:money}.",
  "A refund of this payment is under way. Wait for its result.":
    "Trwa zwrot tej płatności. Poczekaj na jego wynik.",
  "The refund stopped unexpectedly: {cause}.": "Zwrot nieoczekiwanie się zatrzymał: {cause}.",
  "The provider does not show this payment as paid.":
    "Operator nie pokazuje tej płatności jako opłaconej.",
  "This provider cannot make refunds.": "Ten operator nie wykonuje zwrotów.",
  "The provider shows no record of this payment. Look for it in the provider's portal.":
    "Operator nie ma zapisu tej płatności. Poszukaj jej w jego panelu.",
  "{provider} does not offer this.": "{provider} tego nie oferuje.",
  "Charges now take the money at once.": "Opłaty są teraz pobierane od razu.",
  "Charges now reserve the money, then take it.":
    "Opłaty najpierw blokują teraz środki, a potem je pobierają.",
  "Charges now reserve the money and wait for a person.":
    "Opłaty blokują teraz środki i czekają na decyzję użytkownika.",
  "The statement text is now “{text}”.": "Opis na wyciągu to teraz „{text}”.",
};
