use super::spellings::POLISH;
use super::*;

/// The one open question's text, and its answers' labels and choices.
async fn asked(shop: &Shop, bytes: impl AsRef<[u8]>) -> (String, Vec<(String, Value)>) {
    let inspection = shop.inspect(&shop.file(&bytes), json!({})).await;
    let [question] = &inspection.questions[..] else { panic!("{inspection:?}") };
    assert_says(&shop.import_refusal(&bytes, json!({})).await, &question.message.to_string());
    let answers = question.answers.iter().map(|it| (it.label.to_string(), json!(it.choices)));
    (question.message.to_string(), answers.collect())
}

async fn import_with(shop: &Shop, bytes: impl AsRef<[u8]>, choices: &Value) -> ImportReport {
    shop.import_into("tpay", &shop.file(bytes), choices.clone()).await.unwrap()
}

#[tokio::test]
async fn a_code_page_is_asked_for_with_a_word_in_each() {
    let shop = Shop::open().await;
    let text = POLISH.replace("Lista umów", "Świątek");
    let bytes = encoding_rs::WINDOWS_1250.encode(&text).0;
    let (_, answers) = asked(&shop, &bytes).await;
    assert_eq!(answers[0].0, "“Świątek” (Polish Windows)");
    assert_eq!(answers[2].0, "“Œwi¹tek” (Western Windows)");
    import_with(&shop, &bytes, &answers[0].1).await;
    assert_eq!(shop.stored_as("name").await, ["Łucja Świątek", "Żaneta Gęś"]);
}

#[tokio::test]
async fn the_word_shown_reads_differently_in_the_two_polish_code_pages() {
    let shop = Shop::open().await;
    // The title's “umów” comes first, and is the same in both.
    let (_, answers) = asked(&shop, encoding_rs::ISO_8859_2.encode(POLISH).0).await;
    assert_eq!(answers[1].0, "“Pierwsza płatność” (ISO Latin 2)");
    assert_eq!(answers[0].0, "“Pierwsza płatno¶ć” (Polish Windows)");
}

#[tokio::test]
async fn the_order_of_a_date_is_asked_unless_its_column_proves_it() {
    let dates = |values| rows_with("2027-01-15", values);
    for (values, first) in [
        (&["05/06/2016", "21/11/2016"], "2016-06-05 09:00:00"),
        (&["05/06/2016", "11/21/2016"], "2016-05-06 09:00:00"),
        (&["05/05/2016", "2016-01-02"], "2016-05-05 09:00:00"),
    ] {
        let shop = Shop::open().await;
        shop.import(dates(&values[..])).await;
        assert_eq!(shop.stored_as("first_charge").await[0], first);
    }
    let shop = Shop::open().await;
    let mixed = shop.import_refusal(dates(&["21/11/2016", "11/21/2016"]), json!({})).await;
    assert_says(
        &mixed,
        "row 3, column first_charge: “11/21/2016” is not a date with the day first",
    );
    let wrong = shop.import_refusal(dates(&["21/11/2016"]), json!({"date_order": "mdy"})).await;
    assert_says(&wrong, "row 2, column first_charge: ");

    let (question, answers) = asked(&shop, dates(&["05/06/2016"])).await;
    assert_says(&question, "Row 2, column first_charge: “05/06/2016”");
    assert_eq!(answers[1].0, "The month: 2016-05-06");
    import_with(&shop, dates(&["05/06/2016"]), &answers[1].1).await;
    assert_eq!(shop.stored_as("first_charge").await, ["2016-05-06 09:00:00"]);
}

#[tokio::test]
async fn three_digits_after_a_mark_are_thousands_only_if_shown_or_said() {
    let (shop, amounts) = (Shop::open().await, |values| rows_with("49.00", values));
    let decimals = shop.import_refusal(amounts(&["1.000", "49.90"]), json!({})).await;
    assert_says(&decimals, "row 2, column amount: “1.000” has more than two decimals");
    asked(&shop, amounts(&["49,999", "49.90"])).await;
    let (question, answers) = asked(&shop, amounts(&["1.234"])).await;
    assert_says(&question, "Row 2, column amount: “1.234”");
    assert_says(
        &shop.import_refusal(amounts(&["1.234"]), answers[1].1.clone()).await,
        "two decimals",
    );
    import_with(&shop, amounts(&["1.234"]), &answers[0].1).await;
    assert_eq!(shop.import(amounts(&["1.234", "2.000,50"])).await.unchanged, 1);
    assert_eq!(shop.stored_as("amount").await, ["1234.00", "2000.50"]);
}

#[tokio::test]
async fn a_column_that_is_nearly_a_known_one_is_asked_about() {
    let shop = Shop::open().await;
    let file = |heading| format!("{HEADER},{heading},country\n{},2027-06-30,PL", row("A", &[]));
    for heading in ["end_dat", "ned date", "End date of contract", "Data zakonczena"] {
        assert_says(&asked(&shop, file(heading)).await.0, "looks like end_date");
    }
    let (_, answers) = asked(&shop, file("end_dat")).await;
    let ignoring = shop.inspect(&shop.file(file("end_dat")), answers[1].1.clone()).await;
    assert_eq!(ignoring.report.unwrap().ignored_columns, ["end_dat", "country"]);
    import_with(&shop, file("end_dat"), &answers[0].1).await;
    assert_eq!(shop.stored_as("end_date").await, ["2027-06-30"]);
    assert_eq!(shop.import(file("End Date")).await.unchanged, 1);
}

#[tokio::test]
async fn two_columns_for_one_field_no_currency_and_no_tokens_are_asked_about() {
    let shop = Shop::open().await;
    let twice = format!("{HEADER},Amount\n{},60", row("A", &[]));
    let (_, answers) = asked(&shop, &twice).await;
    assert_eq!(answers[1].0, "“Amount (J)”");
    import_with(&shop, &twice, &answers[1].1).await;
    for (reference, heading, cell) in [("B", ",currency", ",PLN"), ("C", ",instrument\n", ",tok-C")]
    {
        let header =
            format!("{HEADER}\n").replace(heading, if reference == "B" { "" } else { "\n" });
        let text = header + &row(reference, &[(cell, "")]);
        import_with(&shop, &text, &asked(&shop, &text).await.1[0].1).await;
    }
    assert_eq!(
        shop.stored_as("amount currency status").await,
        ["60.00 / PLN / active", "49.00 / PLN / active", "49.00 / PLN / awaiting_payer"]
    );
}

#[tokio::test]
async fn matched_columns_are_remembered_for_the_account_and_the_same_headings() {
    let shop = Shop::open().await;
    let header = HEADER.replace("reference", "Locker").replace("amount", "Dues");
    let file = |reference| format!("{header}\n{}", row(reference, &[]));
    assert_says(
        &shop.import_refusal(file("A"), json!({})).await,
        "reference: No column holds this",
    );
    import_with(&shop, file("A"), &json!({"columns": {"locker": "reference", "Dues": "amount"}}))
        .await;

    assert!(shop.inspect(&shop.file(file("B")), json!({})).await.remembered);
    assert_eq!(shop.import(file("B")).await.created, 1);
    let elsewhere = shop.import_into("tbc", &shop.file(file("C")), json!({})).await.unwrap_err();
    assert_says(&elsewhere.to_string(), "amount: No column holds this");
    let other_headings = shop.file(format!("{header},x\n{},x", row("C", &[])));
    assert!(!shop.inspect(&other_headings, json!({})).await.remembered);
}

#[tokio::test]
async fn an_inspection_shows_no_whole_token_even_in_an_unknown_column() {
    let shop = Shop::open().await;
    let path = shop.file(format!("{HEADER},key\n{},9f3a91c4e27b55d0", row("A", &[])));
    let shown = json!(shop.inspect(&path, json!({})).await).to_string();
    assert!(!shown.contains("tok-A") && !shown.contains("9f3a91c4"), "{shown}");
    assert_says(&shown, "••••55d0");
}
