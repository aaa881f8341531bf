use super::*;

#[tokio::test]
async fn a_stray_quote_never_swallows_the_rows_after_it() {
    let shop = Shop::open().await;
    for last_note in ["none", "\"quoted\"", "27 inch\""] {
        let rows =
            [row("A", &[]) + ",\"call back", row("B", &[]) + ",", row("C", &[]) + "," + last_note];
        let refusal =
            shop.import_refusal(format!("{HEADER},note\n{}\n", rows.join("\n")), json!({})).await;
        assert_says(&refusal, "row 2, column J: A quotation mark opens this cell");
    }
}

#[tokio::test]
async fn a_spoilt_row_is_named_with_its_column() {
    let shop = Shop::open().await;
    for (from, to, expected) in [
        (",card_token,tok-B", "", "instrument_type: The row ends before"),
        (",tok-B", "", "instrument: The row ends before"),
        ("49.00", "49,50", "J: This cell has no heading"),
        ("tok-B", "1.23457E+15", "instrument: A spreadsheet has turned"),
        ("tok-B", "\"1,23457E+15\"", "instrument: A spreadsheet has turned"),
        ("B,Anna", "2E+11,Anna", "reference: A spreadsheet has turned"),
        ("tok-B", "••••1234", "instrument: This token is masked"),
        ("tok-B", "#N/A", "instrument: This cell holds a formula's error"),
        ("Anna", "\u{fffd}ucja", "name: A character in this cell is damaged"),
        ("B,Anna", "A,Anna", "reference: Row 2 has the same reference"),
    ] {
        let text = format!("{HEADER}\n{}\n{}", row("A", &[]), row("B", &[(from, to)]));
        assert_says(
            &shop.import_refusal(text, json!({})).await,
            &format!("row 3, column {expected}"),
        );
    }
    let above = format!("{}\n{HEADER}\n{}", row("A", &[]), row("B", &[]));
    assert_says(&shop.import_refusal(above, json!({})).await, "row 1, column C: This row is above");
}

#[tokio::test]
async fn a_row_that_leaves_off_an_optional_column_is_pointed_out() {
    let report = Shop::open().await.import(format!("{HEADER},end_date\n{}", row("A", &[]))).await;
    assert_eq!(
        (report.created, report.warnings[0].row, &*report.warnings[0].field),
        (1, Some(2), "end_date")
    );
}

#[tokio::test]
async fn what_is_no_list_or_too_large_a_one_is_refused() {
    let shop = Shop::open().await;
    let cases: [(Vec<u8>, &str); 7] = [
        (Vec::new(), "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".into(), "neither an XLSX file nor CSV"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1".into(), "old Excel file"),
        (b"PK\x03\x04 cut short".into(), "damaged"),
        (format!("{HEADER}\n{}", "x\n".repeat(250_001)).into(), "more than 250000 rows"),
        (format!("{HEADER}\n{}", "x,".repeat(2000)).into(), "at most 1000 columns"),
        (format!("{HEADER}\n{}", "x".repeat(2 << 20)).into(), "1 MB"),
    ];
    for (bytes, expected) in cases {
        assert_says(&shop.import_refusal(bytes, json!({})).await, expected);
    }
    let path = shop.file("");
    std::fs::File::create(&path).unwrap().set_len(101 << 20).unwrap();
    assert_says(
        &shop.import_into("tpay", &path, json!({})).await.unwrap_err().to_string(),
        "100 MB",
    );
}

#[tokio::test]
async fn random_damage_never_panics() {
    let (shop, mut random) = (Shop::open().await, fastrand::Rng::with_seed(6));
    let pieces =
        ["\"", ";", ",", "\n", ":", ".", "ż", "-", "\0", "99999999999", " ", "T", "(", "'"];
    let mut accepted = 0;
    for _ in 0..300 {
        let mut text: Vec<String> = spellings::POLISH.chars().map(String::from).collect();
        for _ in 0..3 {
            let place = random.usize(..text.len());
            text[place] = random.choice(pieces).unwrap().into();
        }
        let file = json!({"account": "tpay", "path": shop.file(text.concat())});
        match shop.engine.inspect_import(from_value(file).unwrap()).await {
            Ok(inspection) => accepted += u32::from(inspection.report.is_some()),
            Err(error) => assert!(!error.to_string().contains("panic"), "{error}"),
        }
    }
    assert!((1..300).contains(&accepted), "{accepted}");
}
