use std::io::Write;

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::*;

fn style(code: &str) -> Format {
    Format::new().set_num_format(code)
}

/// A title, a blank row, the headings from column B on, and one subscription in row 4.
fn list<'a>(workbook: &'a mut Workbook, name: &str) -> &'a mut Worksheet {
    let sheet = workbook.add_worksheet().set_name(name).unwrap();
    sheet.write(0, 0, "Members").unwrap();
    sheet.write_row(2, 1, HEADER.split(',')).unwrap();
    sheet.write_row(3, 1, row(name, &[]).split(',')).unwrap()
}

#[tokio::test]
async fn number_and_date_cells_are_read_as_the_sheet_shows_them() {
    let (shop, mut workbook) = (Shop::open().await, Workbook::new());
    let sheet = list(&mut workbook, "A");
    sheet.write_with_format(3, 1, 7, &style("00000")).unwrap();
    sheet.write_with_format(3, 4, 8.1 + 0.1, &style("#,##0.00\\ \"zł\"")).unwrap();
    sheet.write_with_format(3, 7, 46_422, &Format::new().set_num_format_index(14)).unwrap();
    sheet.write(3, 9, 123_456_789_012_u64).unwrap();
    sheet.write_row(5, 1, row("B", &[("Anna Nowak", "'=Anna")]).split(',')).unwrap();
    sheet.write_with_format(5, 7, 46_402.604_166_666, &style("dd/mm/yyyy")).unwrap();
    shop.import(workbook.save_to_buffer().unwrap()).await;
    assert_eq!(
        shop.stored_as("reference name amount first_charge instrument").await,
        [
            "00007 / Anna Nowak / 8.20 / 2027-02-04 09:00:00 / 123456789012",
            // The export's own apostrophe, before the one that is part of the name.
            "B / ''=Anna / 49.00 / 2027-01-15 14:30:00 / tok-B",
        ]
    );
}

#[tokio::test]
async fn a_cell_that_the_spreadsheet_changed_is_refused() {
    let shop = Shop::open().await;
    for (column, value, code, expected) in [
        (9, 1.234_567_890_123_45e17, "0", "instrument: A spreadsheet has turned"),
        (1, 46_402.0, "mmm-yy", "reference: A spreadsheet has turned"),
        (4, 46_402.0, "dd.mm", "amount: “2027-01-15” is not an amount"),
        (4, 1.234, "0.00", "amount: “1.234” has more than two decimals"),
        (4, 49.0, "0.00\\ [$€-1]", "amount: The amount is in EUR"),
        (7, 1e300, "yyyy-mm-dd", "first_charge: "),
    ] {
        let mut workbook = Workbook::new();
        list(&mut workbook, "A").write_with_format(3, column, value, &style(code)).unwrap();
        let refusal = shop.import_refusal(workbook.save_to_buffer().unwrap(), json!({})).await;
        assert_says(&refusal, &format!("row 4, column {expected}"));
    }
}

#[tokio::test]
async fn the_sheet_is_asked_for_only_if_several_hold_a_table() {
    let (shop, mut workbook) = (Shop::open().await, Workbook::new());
    workbook.add_worksheet().write(0, 0, "Read me first").unwrap();
    list(&mut workbook, "Gym");
    list(&mut workbook, "Old").set_hidden(true);
    assert_eq!(shop.import(workbook.save_to_buffer().unwrap()).await.sheet.unwrap(), "Gym");
    list(&mut workbook, "Pool");
    let bytes = workbook.save_to_buffer().unwrap();
    assert_says(&shop.import_refusal(&bytes, json!({})).await, "several sheets");
    shop.import_into("tpay", &shop.file(&bytes), json!({"sheet": "pool"})).await.unwrap();
    assert_eq!(shop.stored_as("reference").await, ["Gym", "Pool"]);
}

#[tokio::test]
async fn a_workbook_that_unpacks_to_too_much_is_refused() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default();
    archive.start_file("xl/sharedStrings.xml", options).unwrap();
    archive.write_all(&vec![b' '; 11 << 20]).unwrap();
    let bytes = archive.finish().unwrap().into_inner();
    assert_says(&Shop::open().await.import_refusal(bytes, json!({})).await, "unpacks to more");
}
