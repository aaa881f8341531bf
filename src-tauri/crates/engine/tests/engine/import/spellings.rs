use super::*;

pub const POLISH: &str = "Lista umów, stan na 31.12.2026\r\n\r\n\
    NUMER UMOWY;Imię;Nazwisko;E-mail;Kwota;Okres;Pierwsza płatność;Typ instrumentu;Token;Uwagi\r\n\
    007;Łucja;Świątek;l@example.com;1 234,50 zł;Co miesiąc;21.01.2027;Karta;00123;\"a;b\"\r\n\
    ;;;;;;;;;\r\n\
    008;Żaneta;Gęś;z@example.com;8,2 PLN;kwartalnie;05.02.2027 14:30;BLIK;alias-1;\r\n";

#[tokio::test]
async fn a_polish_list_is_the_same_in_every_encoding_and_with_every_separator() {
    let shop = Shop::open().await;
    assert_eq!(shop.import(POLISH).await.ignored_columns, ["Uwagi"]);
    assert_eq!(
        shop.stored_as("reference name amount currency every first_charge instrument").await,
        [
            "007 / Łucja Świątek / 1234.50 / PLN / 1 month / 2027-01-21 09:00:00 / 00123",
            "008 / Żaneta Gęś / 8.20 / PLN / 3 months / 2027-02-05 14:30:00 / alias-1",
        ]
    );
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{POLISH}");
    let variants: [Vec<u8>; 9] = [
        marked.clone().into(),
        utf16(&marked.replace(';', "\t"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(POLISH, u16::to_le_bytes),
        format!("sep=~\r\n{}", POLISH.replace(';', "~")).into(),
        POLISH.replace(';', " | ").into(),
        POLISH.replace('\n', "").into(),
        POLISH.replace("1 234", "1\u{a0}234").replace("007", "=\"007\"").into(),
        format!("{POLISH}{}", POLISH.lines().nth(2).unwrap()).into(),
    ];
    for (number, bytes) in variants.iter().enumerate() {
        let report = shop.import(bytes).await;
        assert_eq!((report.created, report.unchanged), (0, 2), "variant {number}");
    }
}

async fn assert_read_as(usual: &str, column: &str, cases: &[(&str, &str)]) {
    let shop = Shop::open().await;
    shop.import(rows_with(usual, &cases.iter().map(|case| case.0).collect::<Vec<_>>())).await;
    let stored = shop.stored().await;
    for (number, (written, expected)) in cases.iter().enumerate() {
        let line = stored.iter().find(|line| line["reference"] == format!("R{number}")).unwrap();
        assert_eq!(line[column], *expected, "{written}");
    }
}

#[tokio::test]
async fn amounts_are_read_as_people_write_them() {
    #[rustfmt::skip]
    let cases = [
        ("49", "49.00"), ("49,9", "49.90"), ("049.90", "49.90"), ("8.2000", "8.20"),
        ("1 234,50 zł", "1234.50"), ("PLN 1,234.50", "1234.50"), ("1.234,5zl", "1234.50"),
        ("1'234.50", "1234.50"), ("1.234.567", "1234567.00"), ("12 000", "12000.00"),
        ("89,90000000000001", "89.90"), ("8.199999999999999", "8.20"), ("1.2900E+02", "129.00"),
    ];
    assert_read_as("49.00", "amount", &cases).await;
    let shop = Shop::open().await;
    for bad in [
        "12 34",
        "1,23.50",
        "1.2.3",
        "4 9,00",
        "-5,00",
        "(5.00)",
        "49,00 €",
        "1e3",
        "1.29E+02",
        "49 gr",
        "0,125",
    ] {
        let refusal = shop.import_refusal(rows_with("49.00", &[bad]), json!({})).await;
        assert_says(&refusal, "row 2, column amount: ");
    }
}

#[tokio::test]
async fn dates_are_read_as_people_write_them() {
    let cases = [
        ("21/11/2016", "2016-11-21 09:00:00"),
        ("5.6.2016 r.", "2016-06-05 09:00:00"),
        ("2027/2/3", "2027-02-03 09:00:00"),
        ("5 Października 2027", "2027-10-05 09:00:00"),
        ("Jan 5, 2027 2:30 PM", "2027-01-05 14:30:00"),
        ("05-Feb-2027 7:05", "2027-02-05 07:05:00"),
        ("2027-01-05T10:00:00.250+02:00", "2027-01-05 08:00:00"),
        ("2027-01-05 10:00:00 -0500", "2027-01-05 15:00:00"),
    ];
    assert_read_as("2027-01-15", "first_charge", &cases).await;
    let shop = Shop::open().await;
    for bad in
        ["05/06/27", "31/02/2027", "46402", "2027-01-05 25:00", "2027-01-05 10:00 CET", "5 2027"]
    {
        let refusal = shop.import_refusal(rows_with("2027-01-15", &[bad]), json!({})).await;
        assert_says(&refusal, "row 2, column first_charge: ");
    }
}

#[tokio::test]
async fn rhythms_are_read_in_both_languages() {
    #[rustfmt::skip]
    let cases = [
        ("Monthly", "1 month"), ("every 2 weeks", "2 weeks"), ("annually", "1 year"),
        ("semi-annually", "6 months"), ("every other month", "2 months"), ("CO MIESIĄC", "1 month"),
        ("miesięcznie", "1 month"), ("co 3 miesiące", "3 months"), ("co dwa tygodnie", "2 weeks"),
        ("co pół roku", "6 months"), ("raz w roku", "1 year"), ("codziennie", "1 day"),
        ("kwartalna", "3 months"), ("ostatni dzień miesiąca", "last day of month"),
        ("1 i 15 dnia miesiąca", "1 and 15 of month"),
    ];
    assert_read_as("1 month", "every", &cases).await;
    let shop = Shop::open().await;
    for bad in [
        "biweekly",
        "bimonthly",
        "2 razy w miesiącu",
        "15 dzień miesiąca",
        "twice a month",
        "3 a month",
        "2 w miesiącu",
        "30",
    ] {
        let refusal = shop.import_refusal(rows_with("1 month", &[bad]), json!({})).await;
        assert_says(&refusal, "row 2, column every: ");
    }
}

#[tokio::test]
async fn a_point_between_a_currency_and_its_digits_is_never_dropped() {
    let shop = Shop::open().await;
    for bad in ["zł.50", "PLN.99"] {
        let refusal = shop.import_refusal(rows_with("49.00", &[bad]), json!({})).await;
        assert_says(&refusal, "row 2, column amount: ");
    }
    assert_read_as("49.00", "amount", &[("zł. 50", "50.00"), ("50 zł.", "50.00")]).await;
}
