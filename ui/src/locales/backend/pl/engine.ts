// Accounts, subscriptions, charging, storage and the rest of the engine.
export default {
  "{provider} cannot do this.": "{provider} tego nie obsługuje.",
  "The environment variable {name} is not set.": "Zmienna środowiskowa {name} nie jest ustawiona.",
  "This computer's keychain has no credentials for the account. Enter them again.":
    "W pęku kluczy tego komputera nie ma danych dostępowych tego konta. Wpisz je ponownie.",
  "{provider} documents no such environment. Give its address.":
    "{provider} nie opisuje takiego środowiska. Podaj jego adres.",
  "Give either the credentials or the prefix of their environment variables.":
    "Podaj albo dane dostępowe, albo przedrostek ich zmiennych środowiskowych.",
  "Use letters, digits and underscores, like MY_SHOP.":
    "Użyj liter, cyfr i podkreśleń, np. MY_SHOP.",
  "An account with this name already exists.": "Konto o tej nazwie już istnieje.",
  "Account {name} was added.": "Dodano konto {name}.",
  "An account's provider cannot be changed.": "Nie można zmienić operatora konta.",
  "Give the credentials again to change the address.":
    "Aby zmienić adres, podaj ponownie dane dostępowe.",
  "Account {name} was changed.": "Zmieniono konto {name}.",
  "This account has records, so it cannot be removed.":
    "To konto ma zapisane dane, więc nie można go usunąć.",
  "Account {name} was removed.": "Usunięto konto {name}.",
  "This computer's clock is {hours} h ahead of the provider's. Nothing is charged until it is corrected.":
    "Zegar tego komputera spieszy się o {hours} godz. względem operatora. Dopóki go nie poprawisz, opłaty nie są pobierane.",
  "Account {name} stopped: {cause}": "Konto {name} zatrzymane: {cause:message}",
  "Account {name} works again.": "Konto {name} znów działa.",
  "The system keychain cannot be used ({cause}). Unlock or install one, or keep the credentials in environment variables.":
    "Nie można użyć systemowego pęku kluczy ({cause}). Odblokuj go lub zainstaluj albo trzymaj dane dostępowe w zmiennych środowiskowych.",
  "{provider} runs its subscriptions itself, so Duebook cannot charge or import them. Create one in the window, or adopt one by its id.":
    "Operator {provider} sam prowadzi swoje subskrypcje, więc Duebook nie może ich pobierać ani importować. Utwórz subskrypcję w oknie programu albo śledź istniejącą po ID.",
  "{provider} does not run subscriptions. Let Duebook run it instead.":
    "{provider} nie prowadzi subskrypcji. Niech opłaty pobiera Duebook.",
  "The clock can be moved (by --now or in the demo) only if every account points at loopback, and {account} does not.":
    "Zegar można przestawiać (opcją --now lub w demo) tylko wtedy, gdy każde konto wskazuje ten komputer, a konto {account} go nie wskazuje.",
  "There is no account called “{name}”.": "Nie ma konta o nazwie „{name}”.",
  "This file already exists. Choose a new name.": "Ten plik już istnieje. Wybierz inną nazwę.",
  "Another Duebook has this data folder open. Close it, then restore.":
    "Ten folder danych jest otwarty w innym Duebooku. Zamknij go, a potem przywróć kopię.",
  "There is no restore to undo.": "Nie ma przywrócenia do cofnięcia.",
  "This file is damaged or is not a Duebook backup.":
    "Ten plik jest uszkodzony albo nie jest kopią zapasową Duebooka.",
  "There is no such file.": "Nie ma takiego pliku.",
  "The provider reports a payment of {amount}, which is not the amount charged.":
    "Operator zgłasza płatność {amount:money}, a pobierana była inna kwota.",
  "Another Duebook is charging from this data folder.":
    "Z tego folderu danych pobiera opłaty inny Duebook.",
  "Iteration {number} is paid, but has no payment.":
    "Opłata nr {number} jest uregulowana, ale nie ma płatności.",
  "Iteration {number} has a payment, but is not paid.":
    "Opłata nr {number} ma płatność, ale nie jest uregulowana.",
  "Attempt {attempt} of iteration {number} is in the history, but its record is missing.":
    "Próba {attempt} opłaty nr {number} jest w historii, ale brakuje jej zapisu.",
  "Attempt {attempt} of iteration {number} is paid in the history, but not in its record.":
    "Próba {attempt} opłaty nr {number} jest opłacona w historii, ale nie w swoim zapisie.",
  "The stored {column} disagrees with the rules.":
    "Zapisana wartość {column} jest niezgodna z zasadami.",
  "The stored {column} of iteration {number} disagrees with the rules.":
    "Zapisana wartość {column} opłaty nr {number} jest niezgodna z zasadami.",
  "Iteration {number} is missing.": "Brakuje opłaty nr {number}.",
  "Iteration {number} is due at {time}, which is not its date on the schedule.":
    "Opłata nr {number} ma termin {time}, niezgodny z harmonogramem.",
  "The stored {column} is {stored}, but the iterations give {counted}.":
    "Zapisana wartość {column} to {stored}, a z opłat wynika {counted}.",
  "{count} attempts are pending at once.": "Kilka prób ({count}) trwa jednocześnie.",
  "It was canceled, but is {status}.": "Została anulowana, a ma status {status}.",
  "Attempt {attempt} of iteration {number} was started after the cancel.":
    "Próbę {attempt} opłaty nr {number} rozpoczęto po anulowaniu.",
  "Rows of {table} that refer to a missing row of {parent}: {count}.":
    "Wiersze tabeli {table}, które wskazują brakujący wiersz tabeli {parent}: {count}.",
  "Its payer or its account is missing.": "Brakuje jej płatnika lub konta.",
  "This cannot be read: {cause}.": "Nie można tego odczytać: {cause:message}.",
  "There is no command {name}.": "Nie ma polecenia {name}.",
  "The page is closed.": "Strona jest zamknięta.",
  "The card was declined. Tpay's page lets the payer try another, so the link still waits.":
    "Karta została odrzucona. Strona Tpay pozwala płatnikowi podać inną, więc link nadal czeka.",
  "This standing order does not wait for its payer.": "To zlecenie stałe nie czeka na płatnika.",
  "This prompt has lapsed.": "Ta prośba wygasła.",
  "This user has no home folder.": "Ten użytkownik nie ma folderu domowego.",
  "Nothing was saved.": "Nic nie zapisano.",
  "Cannot use {path}: {cause}.": "Nie można użyć {path}: {cause}.",
  "The database is damaged ({cause}). Restore a backup.":
    "Baza danych jest uszkodzona ({cause}). Przywróć kopię zapasową.",
  "The database is locked by another program. Close it and try again.":
    "Bazę danych blokuje inny program. Zamknij go i spróbuj ponownie.",
  "The stored {column} cannot be read: {cause}":
    "Nie można odczytać zapisanej wartości {column}: {cause:message}",
  "The database cannot be read or written: {cause}.":
    "Nie można odczytać ani zapisać bazy danych: {cause}.",
  "Charging is stopped: this database was restored or copied, so it may not know of every charge. Review it and resume charging, in the window or with “duebook-cli guard resume”.":
    "Pobieranie jest zatrzymane: tę bazę przywrócono lub skopiowano, więc może w niej brakować opłat. Sprawdź ją i wznów pobieranie w oknie programu lub poleceniem „duebook-cli guard resume”.",
  "Charging is not stopped.": "Pobieranie nie jest zatrzymane.",
  "Charging was resumed after a restore or a copy.":
    "Wznowiono pobieranie po przywróceniu lub skopiowaniu danych.",
  "Charging stopped, because this database was restored or copied.":
    "Zatrzymano pobieranie, bo tę bazę przywrócono lub skopiowano.",
  "Only a secure web page can be opened.": "Można otworzyć tylko bezpieczną stronę internetową.",
  "No browser could be opened ({cause}). Copy the link.":
    "Nie udało się otworzyć przeglądarki ({cause}). Skopiuj link.",
  "The data folder is closed.": "Folder danych jest zamknięty.",
  "The demo cannot be restored. Reset it instead.":
    "W demo nie można przywracać kopii. Możesz je zresetować.",
  "The demo is not open.": "Demo nie jest otwarte.",
  "Charges more than {days} days late are now held.":
    "Opłaty spóźnione o więcej dni niż {days} są teraz wstrzymywane.",
  "The BLIK alias is registered more than once. Choose which to charge, under BLIK aliases.":
    "Alias BLIK jest zarejestrowany więcej niż raz. Na ekranie Aliasy BLIK wybierz, którego używać.",
  "This is not a Duebook database.": "To nie jest baza danych Duebooka.",
  "This database was written by a newer version of Duebook and has been left untouched. Upgrade Duebook to open it.":
    "Tę bazę zapisała nowsza wersja Duebooka, więc pozostała nietknięta. Zaktualizuj Duebooka, aby ją otworzyć.",
  "The database is empty or missing, but its folder has backups. Restore one, or move the backups away to start afresh.":
    "Baza danych jest pusta lub jej brakuje, ale w jej folderze są kopie zapasowe. Przywróć jedną z nich albo przenieś kopie gdzie indziej, aby zacząć od nowa.",
  "The account already has a subscription “{reference}” with other details. Change that one, or use another reference.":
    "To konto ma już subskrypcję „{reference}” z innymi danymi. Zmień ją albo użyj innego numeru.",
  "No date of this schedule is left from today on.":
    "Od dziś ten harmonogram nie ma już żadnego terminu.",
  "The account already has this alias, with another model.":
    "To konto ma już ten alias, ale w innym modelu.",
  "Give a number of charges or an end date, not both.":
    "Podaj liczbę opłat albo datę końca, ale nie obie naraz.",
  "{provider} takes only: {choices}.": "{provider} przyjmuje tylko: {choices}.",
  "Only a BLIK alias has a model.": "Model ma tylko alias BLIK.",
  "{provider} cannot charge in “{value}”. It takes: {choices}.":
    "{provider} nie pobiera opłat w walucie „{value}”. Obsługuje: {choices}.",
  "No subscription has the id or reference “{key}”.":
    "Nie ma subskrypcji o ID ani numerze „{key}”.",
  "Several accounts have the reference “{key}”. Use one of these ids: {ids}.":
    "Numer „{key}” występuje na kilku kontach. Użyj jednego z tych ID: {ids}.",
  "Remove the invisible control character.": "Usuń niewidoczny znak sterujący.",
  "Keep this on one line.": "Wpisz to w jednym wierszu.",
  "Give a whole number from {min} to {max}.": "Podaj liczbę całkowitą od {min} do {max}.",
};
