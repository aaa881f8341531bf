use std::collections::BTreeMap;
use std::{env, fs};

use duebook_tests::{Ran, Served, Terminal, binary, http, repository};
use serde_json::Value;

/// The shell blocks under the README's heading: the one with the sandbox, and the script.
fn blocks() -> [String; 2] {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let section = readme.split("\n## ").find(|it| it.starts_with("From the command line")).unwrap();
    let blocks = section.split("```sh\n").skip(1).map(|it| it.split("```").next().unwrap());
    blocks.map(String::from).collect::<Vec<_>>().try_into().unwrap()
}

fn by_reference(rows: &[&Value], key: &str) -> BTreeMap<String, (i64, String)> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let money = |row: &Value| (row["amount_minor"].as_i64().unwrap(), text(&row["currency"]));
    rows.iter().map(|row| (text(&row[key]), money(row))).collect()
}

#[test]
fn the_readme_charges_both_providers_for_three_months() {
    let (terminal, [setup, script]) = (Terminal::empty(), blocks());
    let serve = setup.lines().find_map(|line| line.strip_prefix("duebook-cli ")).unwrap();
    let sandbox = Served::start(&mut terminal.bare(&serve.replace("8787", "0")));
    let url = &sandbox.url;

    let programs = binary("duebook-cli").parent().unwrap().to_owned();
    let path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
    let script = script.replace("http://127.0.0.1:8787", url)
        + "on 2027-03-05 list attempts --json > \"$HOME/attempts.json\"";
    let mut shell = terminal.program("bash");
    let ran = Ran::of(shell.args(["-euc", &script]).env("PATH", path).current_dir(repository()));
    assert_eq!(ran.code, Some(0), "{ran:#?}");
    let mut printed = ran.stdout.lines();
    for (_, promised) in script.lines().filter_map(|line| line.split_once(" # ")) {
        assert!(printed.any(|line| line == promised), "“{promised}” is not in:\n{}", ran.stdout);
    }

    let attempts = fs::read(terminal.home().join("attempts.json")).unwrap();
    let attempts: Vec<Value> = serde_json::from_slice(&attempts).unwrap();
    let retried = attempts.iter().filter(|it| it["reference"] == "GYM-002" && it["iteration"] == 1);
    let retried: Vec<_> = retried.map(|it| [&it["trigger"], &it["status"]]).collect();
    assert_eq!(retried, [["schedule", "failed"], ["manual", "correct"]]);

    let taken: Value = terminal.runtime.block_on(async {
        http().get(format!("{url}/control/charges")).send().await.unwrap().json().await.unwrap()
    });
    let taken: Vec<&Value> = taken["charges"].as_array().unwrap().iter().collect();
    let correct: Vec<&Value> = attempts.iter().filter(|it| it["status"] == "correct").collect();
    assert_eq!((taken.len(), correct.len()), (20, 20));
    assert_eq!(by_reference(&taken, "reference"), by_reference(&correct, "id"));
    for provider in ["tpay", "tbc"] {
        assert!(taken.iter().any(|it| it["provider"] == provider));
    }
}
