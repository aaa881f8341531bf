export default {
  title: "Telefon płatnika",
  hint: "Odpowiadaj tak, jak fikcyjni płatnicy w aplikacjach swoich banków.",
  close: "Odłóż telefon",
  prompts: "Do potwierdzenia",
  mandates: "Aliasy",
  nothing: "Nic nie czeka na płatnika.",
  kinds: {
    payment: "Zapłacić {{amount}}?",
    link: "Zapłacić {{amount}} przez link?",
    mandate: "Zezwolić na płatności powtarzalne?",
    one_click: "Zezwolić na płatności bez kodu?",
  },
  limit: "Każda do {{amount}}",
  approve: "Zatwierdź",
  reject: "Odrzuć",
  revoke: "Odwołaj",
};
