//! Made-up payers and plans, drawn from a seeded generator.

use fastrand::Rng;

/// Each name is followed by its spelling in an e-mail address.
const POLISH_FIRST: &str = "Anna anna Katarzyna kasia Małgorzata gosia Agnieszka aga Zofia zofia \
    Żaneta zaneta Ewa ewa Maria maria Julia julia Joanna asia Magdalena magda Barbara basia \
    Łukasz lukasz Piotr piotr Paweł pawel Michał michal Krzysztof krzysiek Tomasz tomek \
    Jędrzej jedrzej Błażej blazej Marcin marcin Jakub kuba Andrzej andrzej Grzegorz grzes";
const POLISH_LAST: &str = "Nowak nowak Wójcik wojcik Kowalczyk kowalczyk Woźniak wozniak \
    Mazur mazur Krawczyk krawczyk Zając zajac Król krol Wróbel wrobel Stępień stepien \
    Dudek dudek Sikora sikora Bąk bak Żak zak Gołąb golab Pawlak pawlak Michalak michalak \
    Szewczyk szewczyk Kozioł koziol Śliwa sliwa Jóźwiak jozwiak Sobczak sobczak Ćwik cwik \
    Kaczmarek kaczmarek Wieczorek wieczorek Baran baran Lis lis Urbaniak urbaniak";
const GEORGIAN_FIRST: &str = "გიორგი giorgi ნინო nino დავით davit თამარ tamar ლევან levan \
    მარიამ mariam ირაკლი irakli ქეთევან keti ზურაბ zura ნათია natia ლუკა luka სალომე salome";
const GEORGIAN_LAST: &str = "ბერიძე beridze კაპანაძე kapanadze გელაშვილი gelashvili \
    მაისურაძე maisuradze ლომიძე lomidze წიკლაური tsiklauri ბოლქვაძე bolkvadze \
    ნოზაძე nozadze ხუციშვილი khutsishvili შენგელია shengelia აბულაძე abuladze";
const DOMAINS: [&str; 4] = ["post.example", "post.example", "inbox.example", "firma.example"];
const PLANS: [(&str, i64); 6] = [
    ("Karnet podstawowy", 4900),
    ("Karnet podstawowy", 4900),
    ("Basen i sauna", 8990),
    ("Family membership", 14900),
    ("Student pass", 2950),
    ("Premium plan", 19900),
];

#[derive(Clone)]
pub struct Person {
    pub name: String,
    pub email: String,
}

impl Person {
    /// `serial` keeps the address apart from every other.
    pub fn draw(rng: &mut Rng, georgian: bool, serial: u32) -> Self {
        let lists =
            if georgian { [GEORGIAN_FIRST, GEORGIAN_LAST] } else { [POLISH_FIRST, POLISH_LAST] };
        let [(first, user), (last, family)] = lists.map(|list| {
            let words: Vec<&str> = list.split_whitespace().collect();
            let place = 2 * rng.usize(..words.len() / 2);
            (words[place], words[place + 1])
        });
        let domain = DOMAINS[rng.usize(..DOMAINS.len())];
        Self { name: format!("{first} {last}"), email: format!("{user}.{family}{serial}@{domain}") }
    }
}

/// A description and its price in minor units.
pub fn plan(rng: &mut Rng) -> (&'static str, i64) {
    PLANS[rng.usize(..PLANS.len())]
}

/// Shaped like a provider's card token.
pub fn token(rng: &mut Rng) -> String {
    format!("t{:032x}{:016x}", rng.u128(..), rng.u64(..))
}
