// What an import says about look-alike references, edited files and debts.
export default {
  "Row {row}, column {column}: “{value}” looks like “{other}”, which is already here for the same payer or payment method. A spreadsheet may have respelt it. Are they one subscription? The answer holds for every such pair ({count}): {pairs}":
    "Wiersz {row}, kolumna {column}: „{value}” przypomina numer „{other}”, który już tu jest i ma tego samego płatnika lub tę samą metodę płatności. Arkusz mógł zmienić jego zapis. Czy to jedna subskrypcja? Odpowiedź dotyczy wszystkich takich par ({count}): {pairs}",
  "Row {row}, column {column}: “{value}” looks like “{other}” in row {earlier}, which has the same payer or payment method. Are they one subscription? The answer holds for every such pair ({count}): {pairs}":
    "Wiersz {row}, kolumna {column}: „{value}” przypomina numer „{other}” z wiersza {earlier}, który ma tego samego płatnika lub tę samą metodę płatności. Czy to jedna subskrypcja? Odpowiedź dotyczy wszystkich takich par ({count}): {pairs}",
  "One subscription: charge it once": "Jedna subskrypcja: pobieraj raz",
  "Two subscriptions: charge both": "Dwie subskrypcje: pobieraj za obie",
  "“{value}” is imported as a subscription of its own, beside “{other}”.":
    "„{value}” zostanie osobną subskrypcją, obok „{other}”.",
  "The file has “{value}”, but “{reference}” keeps “{here}”. An import never changes a subscription that is already here.":
    "W pliku jest „{value}”, ale w subskrypcji „{reference}” zostaje „{here}”. Import nigdy nie zmienia subskrypcji, która już tu jest.",
  "This row is left out, and its credit does not come along. Settle that with the payer.":
    "Ten wiersz jest pomijany, więc jego przedpłata nie zostanie przeniesiona. Rozlicz ją z płatnikiem.",
  "This row is left out, and what it owes does not come along. Collect that in another way.":
    "Ten wiersz jest pomijany, a jego zaległość nie zostanie przeniesiona. Trzeba ją odzyskać w inny sposób.",
  "The charge of {date} is held. Dates after it that have passed too, and will not be charged: {count}.":
    "Opłata z {date} czeka na decyzję. Późniejsze terminy, które też minęły i nie zostaną pobrane: {count}.",
  "“{value}” is not an unpaid charge. Write it like “49.00 due 2027-01-15”, with a date of the schedule before the next charge.":
    "„{value}” nie opisuje niezapłaconej opłaty. Zapisz ją jak „49.00 due 2027-01-15”, z terminem z harmonogramu sprzed następnej opłaty.",
  "{program} goes on charging these subscriptions until you stop them there. Do that before their next date, or their payers pay twice.":
    "{program} nadal pobiera opłaty za te subskrypcje, dopóki ich tam nie zatrzymasz. Zrób to przed najbliższym terminem, inaczej płatnicy zapłacą dwa razy.",
  "This file was exported from another Duebook data folder. That one must stop charging these subscriptions: cancel them there, or never run it again. If both run, every payer pays twice.":
    "Ten plik wyeksportowano z innego folderu danych Duebook. Tamten musi przestać pobierać opłaty za te subskrypcje: anuluj je tam albo już go nie uruchamiaj. Jeśli działają oba, każdy płatnik zapłaci dwa razy.",
};
