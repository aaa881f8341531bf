export default {
  "A charge has no result yet. If it is paid too, the difference will wait for you in Needs attention.":
    "Jedna z opłat nie ma jeszcze wyniku. Jeśli też zostanie pobrana, różnica trafi na listę „Wymaga uwagi”.",
  "A payment of this amount on this day is on record already.":
    "Płatność na tę kwotę z tego dnia jest już zapisana.",
  "After a chargeback, its next charge waits for your approval.":
    "Po reklamacji następna opłata czeka na Twoje zatwierdzenie.",
  "Iteration {number} was not written off or forgiven.":
    "Opłata nr {number} nie została spisana ani umorzona.",
  "Iteration {number} was paid more than once, and that is not all set aside for a person.":
    "Opłatę nr {number} zapłacono więcej niż raz, a nie cała nadpłata czeka na decyzję użytkownika.",
  "More than its amount is allocated to iteration {number}.":
    "Do opłaty nr {number} przypisano więcej, niż wynosi jej kwota.",
  "None of this payment is left as credit.": "Z tej płatności nie została żadna przedpłata.",
  "Only a payment that a person recorded can be undone. Refund this one instead.":
    "Wycofać można tylko płatność zapisaną ręcznie. Tę możesz zwrócić.",
  "Only {amount} is still owed.": "Do zapłaty zostało tylko {amount:money}.",
  "That day has not come yet. Record money once it has arrived.":
    "Ten dzień jeszcze nie nadszedł. Zapisz płatność, gdy pieniądze wpłyną.",
  "The attempts of iteration {number} disagree with its payments.":
    "Próby opłaty nr {number} nie zgadzają się z jej płatnościami.",
  "The parts of payment {id} do not add up to it.":
    "Części płatności {id} nie sumują się do jej kwoty.",
  "The payment is undone already.": "Ta płatność jest już wycofana.",
  "The provider runs this subscription, and goes on charging whatever is recorded here.":
    "Tę subskrypcję prowadzi operator. Będzie pobierał opłaty bez względu na to, co tu zapiszesz.",
  "The subscription is paused, so retry this charge by itself.":
    "Subskrypcja jest zawieszona, więc ponów tę opłatę osobno.",
  "The totals of iteration {number} disagree with its lines or its payments.":
    "Sumy opłaty nr {number} nie zgadzają się z jej pozycjami lub płatnościami.",
  "There is no such payment.": "Nie ma takiej płatności.",
  "They still have credit. Refund it or mark it handled first.":
    "Płatnik ma jeszcze przedpłatę. Najpierw ją zwróć lub rozlicz.",
  "This payment belongs to no subscription.": "Ta płatność nie należy do żadnej subskrypcji.",
  "{billed} was billed, but paid, written off, forgiven and owed come to {sum}.":
    "Naliczono {billed:money}, a kwoty zapłacone, spisane, umorzone i należne dają razem {sum:money}.",
  "{received} was received, but allocated, credit, set aside and given back come to {sum}.":
    "Wpłynęło {received:money}, a kwoty przypisane, przedpłacone, odłożone i zwrócone dają razem {sum:money}.",
};
