// Review, reports, import, export, payers and e-mail.
export default {
  "Only failed subscriptions are resumed in bulk.":
    "Zbiorczo można wznowić tylko przerwane subskrypcje.",
  "It may have been charged before the restore, so approve it by itself.":
    "Mogła zostać pobrana przed przywróceniem kopii, więc zatwierdź ją osobno.",
  "Choose at most {max} charges at once.": "Wybierz naraz nie więcej niż {max} opłat.",
  "At most {max} charges can be chosen at once. Narrow the filter.":
    "Naraz można wybrać do {max} opłat. Zawęź filtr.",
  "Iteration {number} was marked as reviewed.": "Opłatę nr {number} oznaczono jako sprawdzoną.",
  "Iteration {number} was marked as not reviewed.":
    "Opłatę nr {number} oznaczono jako niesprawdzoną.",
  "Iteration {number} no longer needs attention.": "Opłata nr {number} nie wymaga już uwagi.",
  "This is not a page cursor.": "To nie jest znacznik strony.",
  "The file's name must end in .csv or .xlsx.": "Nazwa pliku musi kończyć się na .csv lub .xlsx.",
  "No file can be made in that folder. Check that it exists.":
    "W tym folderze nie można utworzyć pliku. Sprawdź, czy folder istnieje.",
  "Subscriptions were exported with their whole tokens.":
    "Wyeksportowano subskrypcje z pełnymi tokenami.",
  "This is the id of “{reference}”, so the row changes nothing. Clear the id to add a subscription.":
    "To ID subskrypcji „{reference}”, więc ten wiersz niczego nie zmienia. Aby dodać subskrypcję, usuń ID.",
  "This row is left out, but “{reference}” is already here and goes on. Cancel it if it should stop.":
    "Ten wiersz jest pomijany, ale subskrypcja „{reference}” już tu jest i trwa dalej. Anuluj ją, jeśli ma się zakończyć.",
  "Row {row} has the same reference.": "Wiersz {row} ma ten sam numer subskrypcji.",
  "Row {row} has the same alias, with another model.":
    "Wiersz {row} ma ten sam alias, ale w innym modelu.",
  "The file has no column “{name}”.": "Plik nie ma kolumny „{name}”.",
  "Two columns were chosen for {field}.": "Dla pola „{field:field}” wybrano dwie kolumny.",
  "“{name}”": "„{name}”",
  "Several columns could hold {field}. Which one does?":
    "Pole „{field:field}” może być w kilku kolumnach. W której jest?",
  "Read it as {field}": "Czytaj jako „{field:field}”",
  "Ignore it": "Pomiń ją",
  "The column “{column}” is not known, but looks like {field}. Is it?":
    "Kolumna „{column}” jest nieznana, ale wygląda na pole „{field:field}”. Czy tak jest?",
  "No column holds this. Choose the one that does, or add it.":
    "Nie ma tego w żadnej kolumnie. Wskaż właściwą albo ją dodaj.",
  "A quotation mark opens this cell, and none closes it at its end. Remove it, or close it.":
    "Tę komórkę otwiera cudzysłów, który nie jest zamknięty na jej końcu. Usuń go albo zamknij.",
  "Write the year of “{value}” with four digits.": "Zapisz rok w „{value}” czterema cyframi.",
  "“{value}” is not a date with the day first, which is how this column is read.":
    "„{value}” nie jest datą zaczynającą się od dnia, a tak czytana jest ta kolumna.",
  "“{value}” is not a date with the month first, which is how this column is read.":
    "„{value}” nie jest datą zaczynającą się od miesiąca, a tak czytana jest ta kolumna.",
  "This is neither an XLSX file nor CSV text in UTF-8, UTF-16 or a code page.":
    "To nie jest plik XLSX ani tekst CSV w UTF-8, UTF-16 lub stronie kodowej.",
  "“{text}” (Polish Windows)": "„{text}” (polski Windows)",
  "“{text}” (ISO Latin 2)": "„{text}” (ISO Latin 2)",
  "“{text}” (Western Windows)": "„{text}” (zachodni Windows)",
  "“{text}” (Cyrillic Windows)": "„{text}” (cyrylica Windows)",
  "The file is not UTF-8, and does not name its encoding. How should line {line} read?":
    "Plik nie jest w UTF-8 i nie podaje swojego kodowania. Jak powinien wyglądać wiersz {line}?",
  "The file has changed since it was checked. Check it again.":
    "Plik zmienił się od czasu sprawdzenia. Sprawdź go ponownie.",
  "Nothing was imported.": "Nic nie zaimportowano.",
  "This cell has no heading above it. In a CSV file, put quotes around text that holds the separator.":
    "Ta komórka nie ma nagłówka. W pliku CSV tekst zawierający separator ujmij w cudzysłów.",
  "The row ends before this column. It may have been cut short.":
    "Wiersz kończy się przed tą kolumną. Mógł zostać ucięty.",
  "The row ends before this column, which is taken as empty.":
    "Wiersz kończy się przed tą kolumną, więc uznano ją za pustą.",
  "A character in this cell is damaged. Retype it, or save the file as CSV UTF-8.":
    "Znak w tej komórce jest uszkodzony. Wpisz go ponownie albo zapisz plik jako CSV UTF-8.",
  "This cell holds a formula's error in place of a value.":
    "Ta komórka zawiera błąd formuły zamiast wartości.",
  "A spreadsheet has turned this into a rounded number or a date. Format the column as text and enter it again.":
    "Arkusz zamienił tę wartość na zaokrągloną liczbę lub datę. Sformatuj kolumnę jako tekst i wpisz ją ponownie.",
  "This token is masked, so it cannot be charged. Use an export with whole tokens.":
    "Ten token jest zamaskowany, więc nie da się nim pobierać opłat. Użyj eksportu z pełnymi tokenami.",
  "The current period does not show how often this is charged. It is taken as every {every}.":
    "Z bieżącego okresu nie wynika, jak często pobierać opłatę. Przyjęto, że {every:cadence}.",
  "With a number of periods, this must be day, week, month or year.":
    "Przy podanej liczbie okresów musi to być dzień, tydzień, miesiąc lub rok.",
  "The amount is in {signed}, but the row's currency is {named}.":
    "Kwota jest w {signed}, a waluta wiersza to {named}.",
  "The quantity is {quantity}, and {amount} is taken as the whole charge. If that is the price of one, correct the amount.":
    "Ilość to {quantity}, a {amount:money} przyjęto jako całą opłatę. Jeśli to cena za sztukę, popraw kwotę.",
  "The file has none: each subscription awaits its payer":
    "Plik ich nie ma: każda subskrypcja poczeka na płatnika",
  "No column holds the instrument, a card token or BLIK alias. Choose the one that does, or go on without.":
    "Żadna kolumna nie zawiera metody płatności, czyli tokenu karty lub aliasu BLIK. Wskaż właściwą albo kontynuuj bez niej.",
  "Row {row}, column {column}: “{value}” is an ambiguous date. Does the day or the month come first?":
    "Wiersz {row}, kolumna {column}: data „{value}” jest niejednoznaczna. Co jest pierwsze: dzień czy miesiąc?",
  "The day: {date}": "Dzień: {date:day}",
  "The month: {date}": "Miesiąc: {date:day}",
  "Row {row}, column {column}: “{value}” is an ambiguous amount. What does its mark separate?":
    "Wiersz {row}, kolumna {column}: kwota „{value}” jest niejednoznaczna. Co oddziela jej separator?",
  "Thousands: it is {amount}": "Tysiące: to {amount:money}",
  "Decimals: it has one too many": "Część ułamkową: ma o jedną cyfrę za dużo",
  "In {currency}": "W {currency}",
  "No column holds the currency. What are the amounts in?":
    "Żadna kolumna nie zawiera waluty. W jakiej walucie są kwoty?",
  "No account in this export is called “{name}”. Whose subscriptions should be imported?":
    "W tym eksporcie nie ma konta „{name}”. Z którego konta zaimportować subskrypcje?",
  "Choose a file of at most {max} MB.": "Wybierz plik o rozmiarze do {max} MB.",
  "This is an old Excel file, or one with a password. Save it as XLSX or CSV, without a password.":
    "To stary plik Excela albo plik z hasłem. Zapisz go jako XLSX lub CSV, bez hasła.",
  "The file cannot be read: {cause}.": "Nie można odczytać pliku: {cause}.",
  "A row may have at most {max} columns and 1 MB of text.":
    "Wiersz może mieć do {max} kolumn i 1 MB tekstu.",
  "The file is empty.": "Plik jest pusty.",
  "The file has more than {max} rows.": "Plik ma ponad {max} wierszy.",
  "The file has more than {max} MB of text.": "Plik ma ponad {max} MB tekstu.",
  "This row is above the headings. Move it below them.":
    "Ten wiersz jest nad nagłówkami. Przenieś go pod nie.",
  "Write yes or no.": "Wpisz „tak” lub „nie”.",
  "“{value}” is not a status. Write active, paused, canceled or finished.":
    "„{value}” nie jest statusem. Wpisz: aktywna, zawieszona, anulowana lub zakończona.",
  "No sheet is called “{name}”.": "Nie ma arkusza o nazwie „{name}”.",
  "The file has more than {max} sheets.": "Plik ma ponad {max} arkuszy.",
  "This is not an XLSX workbook, or it is damaged ({cause}).":
    "To nie jest skoroszyt XLSX albo jest on uszkodzony ({cause}).",
  "The file has several sheets. Which one should be imported?":
    "Plik ma kilka arkuszy. Który zaimportować?",
  "The workbook unpacks to more than is allowed: {max} MB, or {times} times its size. Save it as CSV.":
    "Po rozpakowaniu skoroszyt przekracza limit: {max} MB lub {times}-krotność swojego rozmiaru. Zapisz go jako CSV.",
  "Duebook stopped while it was being sent.": "Duebook zakończył pracę w trakcie wysyłania.",
  "The demo sends no mail.": "Demo nie wysyła wiadomości.",
  "Save the mail server's settings first.": "Najpierw zapisz ustawienia serwera poczty.",
  "“{value}” is not an e-mail address.": "„{value}” nie jest adresem e-mail.",
  "The message cannot be written: {cause}.": "Nie można utworzyć wiadomości: {cause}.",
  "Only a message that failed or is unknown can be sent again.":
    "Ponownie można wysłać tylko wiadomość niewysłaną lub bez wyniku.",
  "This message is out of date, so it is not sent.":
    "Ta wiadomość jest nieaktualna, więc nie zostanie wysłana.",
  "An e-mail was queued again.": "E-mail ponownie dodano do kolejki.",
  "It was no longer needed when its turn came.": "Gdy przyszła jej kolej, nie była już potrzebna.",
  "This kind of mail was turned off.": "Ten rodzaj wiadomości został wyłączony.",
  "It may have been sent before the restore.": "Mogła zostać wysłana przed przywróceniem kopii.",
  "The payer was e-mailed about the failed charge.":
    "Wysłano płatnikowi e-mail o nieudanej opłacie.",
  "The payer was e-mailed that the last retry failed.":
    "Wysłano płatnikowi e-mail o nieudanym ostatnim ponowieniu.",
  "The payer was e-mailed about their expiring card.":
    "Wysłano płatnikowi e-mail o wygasającej karcie.",
  "The payer was e-mailed their link.": "Wysłano płatnikowi e-mail z linkiem.",
  "An e-mail was written. The demo does not send it.": "Utworzono e-mail. Demo go nie wysyła.",
  "An e-mail to the payer could not be sent.": "Nie udało się wysłać e-maila do płatnika.",
  "An e-mail to the payer may not have been sent.": "E-mail do płatnika mógł nie zostać wysłany.",
  "With a moved clock, mail goes only to a server on loopback.":
    "Przy przestawionym zegarze poczta trafia tylko do serwera na tym komputerze.",
  "Only a server on this computer can be used without encryption.":
    "Bez szyfrowania można używać tylko serwera na tym komputerze.",
  "This computer's keychain has no password for this server. Enter it.":
    "W pęku kluczy tego komputera nie ma hasła do tego serwera. Wpisz je.",
  "Write only the server's name, like smtp.example.com.":
    "Wpisz samą nazwę serwera, np. smtp.example.com.",
  "Write the variable's name, like SMTP_PASSWORD, not its value.":
    "Wpisz nazwę zmiennej, np. SMTP_PASSWORD, a nie jej wartość.",
  "Mail to payers is set to go through {host}.":
    "Wiadomości do płatników mają być wysyłane przez {host}.",
  "Mail to payers is set to be off.": "Wyłączono wiadomości do płatników.",
  "The mail server cannot be used: {cause}": "Nie można użyć serwera poczty: {cause}",
  "The mail server did not answer in time.": "Serwer poczty nie odpowiedział na czas.",
  "The mail server refused the message: {cause}": "Serwer poczty odrzucił wiadomość: {cause}",
  "The mail server did not accept the login: {cause}":
    "Serwer poczty nie przyjął danych logowania: {cause}",
  "The mail server takes only addresses in plain Latin letters.":
    "Serwer poczty przyjmuje tylko adresy z literami łacińskimi, bez polskich znaków.",
  "No secure connection to the mail server could be made: {cause}":
    "Nie udało się nawiązać bezpiecznego połączenia z serwerem poczty: {cause}",
  "The mail server takes no mail from you for now: {cause}":
    "Serwer poczty na razie nie przyjmuje od Ciebie wiadomości: {cause}",
  "The mail server does not offer STARTTLS, so nothing was sent.":
    "Serwer poczty nie obsługuje STARTTLS, więc nic nie wysłano.",
  "A curly bracket has no partner. Use them only around placeholders.":
    "Nawias klamrowy nie ma pary. Używaj ich tylko wokół pól.",
  "This mail has no placeholder “{value}”. It has: {choices}.":
    "Ta wiadomość nie ma pola „{value}”. Dostępne pola: {choices}.",
  "This mail must hold {placeholder}.": "Ta wiadomość musi zawierać {placeholder}.",
  "A mail template was changed.": "Zmieniono szablon wiadomości.",
  "This payer was erased.": "Dane tego płatnika zostały usunięte.",
  "Another payer has this name and address.": "Inny płatnik ma już tę nazwę i ten adres.",
  "The payer's details were changed.": "Zmieniono dane płatnika.",
  "Review the restore first: this payer's records may be behind.":
    "Najpierw sprawdź przywróconą kopię: dane tego płatnika mogą być nieaktualne.",
  "Cancel their subscriptions first.": "Najpierw anuluj subskrypcje tego płatnika.",
  "They still owe a charge. Write it off or mark it paid first.":
    "Ten płatnik ma zaległą opłatę. Najpierw spisz ją na straty lub oznacz jako opłaconą.",
  "A payment or refund of theirs is not settled yet.":
    "Płatność lub zwrot tego płatnika nie ma jeszcze wyniku.",
  "A card or BLIK alias is still waiting for them.":
    "Karta lub alias BLIK nadal czeka na tego płatnika.",
  "A message to them is being sent. Try again in a minute.":
    "Trwa wysyłanie wiadomości do tego płatnika. Spróbuj za minutę.",
  "The payer's personal data was erased.": "Usunięto dane osobowe płatnika.",
  "The data is erased, but traces may remain in the database file. Erase again to remove them. {cause}":
    "Dane usunięto, ale w pliku bazy mogły zostać ich ślady. Powtórz usuwanie, aby się ich pozbyć. {cause:message}",
  "No payer has this id.": "Nie ma płatnika o tym ID.",
  "Give a date from 1970 to 2200.": "Podaj datę z lat 1970–2200.",
  "The period ends before it starts.": "Koniec okresu wypada przed jego początkiem.",
  "There is no such age.": "Nie ma takiego przedziału wiekowania.",
};
