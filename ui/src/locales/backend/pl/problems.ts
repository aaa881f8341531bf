export default {
  "The bank has rejected this payment method as expired, invalid or blocked. Replace it to go on charging.":
    "Bank odrzucił tę metodę płatności jako wygasłą, nieważną lub zablokowaną. Zmień ją, aby dalej pobierać opłaty.",
  "“{reference}” has the same payer or payment method, amount and rhythm. Both are charged, so cancel one if it was entered twice.":
    "Subskrypcja „{reference}” ma tego samego płatnika lub metodę płatności, tę samą kwotę i częstotliwość. Opłaty są pobierane z obu, więc anuluj jedną, jeśli to duplikat.",
  "Row {row} has the same payer or payment method, amount and rhythm. Both are charged, so keep one if it was entered twice.":
    "Wiersz {row} ma tego samego płatnika lub metodę płatności, tę samą kwotę i częstotliwość. Opłaty są pobierane z obu, więc zostaw jeden, jeśli to duplikat.",
  "This subscription is not listed as a possible duplicate.":
    "Ta subskrypcja nie jest oznaczona jako możliwy duplikat.",
  "It was marked as not a duplicate.": "Oznaczono, że to nie duplikat.",
  "Only a subscription with the same payment method can move with it.":
    "Jednocześnie można zmienić tylko subskrypcje z tą samą metodą płatności.",
  "1 payer cannot be charged yet": "Od 1 płatnika nie można jeszcze pobierać opłat",
  "{count} payers cannot be charged yet": "Od {count} płatników nie można jeszcze pobierać opłat",
  "It failed over a debt that is now settled. Nothing is charged until you resume it; if the payer has left, cancel it.":
    "Subskrypcję zatrzymał dług, który jest już rozliczony. Opłaty nie są pobierane, dopóki jej nie wznowisz; jeśli płatnik zrezygnował, anuluj ją.",
  "{amount} of a payment is left over, and the subscription has ended. Give it back, or mark it as handled.":
    "Z płatności zostało {amount:money}, a subskrypcja się zakończyła. Zwróć tę kwotę albo oznacz ją jako rozliczoną.",
  "A person recorded this payment, so no provider can refund it. Give the money back yourself, then undo the payment or mark its credit as handled.":
    "Tę płatność zapisano ręcznie, więc operator nie może jej zwrócić. Oddaj pieniądze samodzielnie, a potem wycofaj płatność albo rozlicz przedpłatę.",
  "Debt settled, to resume or cancel: {names}": "Dług rozliczony, wznów lub anuluj: {names}",
  "Ended with money left over: {names}": "Zakończone z niewykorzystaną wpłatą: {names}",
  "May have been entered twice: {names}": "Możliwy duplikat: {names}",
};
