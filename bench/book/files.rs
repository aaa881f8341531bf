//! Import, export and listing by the command line, at two sizes ten times apart.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use chrono::{Days, Utc};
use duebook_billing::decimal_amount;
use fastrand::Rng;
use rust_xlsxwriter::Workbook;
use tempfile::TempDir;

use crate::Result;
use crate::people::{self, Person};
use crate::process::{self, Cost};
use crate::shop::{SECRETS, cli, scratch};
use crate::timing::heading;

const ROUNDS: usize = 3;
const HEADINGS: &str = "reference,name,email,description,amount,currency,every,first_charge,instrument_type,instrument";
const JOBS: [&str; 5] = ["Import CSV", "Import XLSX", "Export CSV", "Export XLSX", "`list --json`"];

fn lines(count: u32) -> Vec<String> {
    let (mut rng, today) = (Rng::with_seed(count.into()), Utc::now().date_naive());
    let line = |serial: u32| {
        let Person { name, email } = Person::draw(&mut rng, serial.is_multiple_of(3), serial);
        let ((plan, price), token) = (people::plan(&mut rng), people::token(&mut rng));
        let (amount, first) = (decimal_amount(price), today + Days::new(rng.u64(300..330)));
        format!(
            "N-{serial:06},{name},{email},{plan},{amount},PLN,1 month,{first},card_token,{token}"
        )
    };
    std::iter::once(HEADINGS.to_owned()).chain((1..=count).map(line)).collect()
}

pub fn write_csv(path: &Path, count: u32) -> Result {
    Ok(fs::write(path, lines(count).join("\n"))?)
}

/// With shared strings, as Excel writes them. A reader must hold those in memory.
fn write_xlsx(path: &Path, count: u32) -> Result {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, line) in (0..).zip(lines(count)) {
        sheet.write_row(row, 0, line.split(','))?;
    }
    Ok(workbook.save(path)?)
}

/// The cost of each of `JOBS`. Each import is into an empty book.
fn round(files: &Path) -> Result<[Cost; JOBS.len()]> {
    let run = |home: &TempDir, arguments: &str| {
        let mut command = cli(home.path());
        command.args(arguments.split(' ')).current_dir(files);
        process::run(command.stdout(Stdio::null()).stderr(Stdio::null()))
    };
    let [first, second] = [TempDir::new_in(files)?, TempDir::new_in(files)?];
    let account = "account add gym --provider tpay --base-url http://127.0.0.1:1 --secrets-env";
    for home in [&first, &second] {
        run(home, &format!("{account} {SECRETS}"))?;
    }
    Ok([
        run(&first, "import in.csv --account gym")?,
        run(&second, "import in.xlsx --account gym")?,
        run(&first, "export subscriptions --output out.csv")?,
        run(&first, "export subscriptions --output out.xlsx")?,
        run(&first, "list subscriptions --json")?,
    ])
}

fn medians(count: u32) -> Result<[Cost; JOBS.len()]> {
    let files = TempDir::new_in(scratch()?)?;
    write_csv(&files.path().join("in.csv"), count)?;
    write_xlsx(&files.path().join("in.xlsx"), count)?;
    let mut rounds = (0..ROUNDS).map(|_| round(files.path())).collect::<Result<Vec<_>>>()?;
    let exported = fs::read_to_string(files.path().join("out.csv"))?.lines().count() - 1;
    if exported != count as usize {
        return Err(format!("{count} rows went in and {exported} came out").into());
    }
    Ok(std::array::from_fn(|job| {
        rounds.sort_by_key(|round| round[job].time);
        rounds[ROUNDS / 2][job]
    }))
}

pub fn measure(count: u32) -> Result {
    let (small, large) = (medians(count / 10)?, medians(count)?);
    let [few, many] = [count / 10, count].map(|count| format!("{count} rows"));
    heading(&["Command line", &few, &many, "Growth", "Processor time", "Peak memory"]);
    for ((job, small), large) in JOBS.iter().zip(small).zip(large) {
        let [few, many, processor] =
            [small.time, large.time, large.processor].map(|time| time.as_secs_f64());
        let (growth, megabytes) = (many / few, large.megabytes);
        println!(
            "| {job} | {few:.2} s | {many:.2} s | {growth:.1}× | {processor:.2} s | {megabytes} MB |"
        );
    }
    Ok(())
}
